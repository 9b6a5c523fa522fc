package dev.gemel.inference.filter;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.mcmc.Chains;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Prior;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Particle marginal Metropolis-Hastings (Andrieu, Doucet and Holenstein, 2010): a random walk over
 * the parameters, with the likelihood estimated by a bootstrap filter. It is exact for any number
 * of particles, and mixes well if the log of that estimate has a standard deviation of about 1.
 */
public final class ParticleMcmc<S, Y> {
  private static final int CHAINS = 4;
  private static final int STARTS = 50;
  private static final int WARM_UP_STAGES = 5;

  /** A noisy likelihood lowers the best rate of acceptance (Sherlock and others, 2015). */
  private static final double ACCEPTANCE = 0.15;

  @SuppressWarnings("ArrayRecordComponent")
  private record Point(double[] parameters, double logPosterior) {}

  private final Function<double[], StateSpaceModel<S, Y>> family;
  private final Prior prior;
  private final List<Y> observations;
  private final int particles;

  /** {@code family} gives the model for a vector of parameters. */
  public ParticleMcmc(
      Function<double[], StateSpaceModel<S, Y>> family,
      Prior prior,
      List<Y> observations,
      int particles) {
    this.family = family;
    this.prior = prior;
    this.observations = List.copyOf(observations);
    this.particles = particles;
  }

  /** Four chains of this many draws each, after a warm-up of half that length, or 250 at least. */
  public Chains sample(int draws, long seed) {
    if (draws < 4) {
      throw new IllegalArgumentException("a chain needs at least 4 draws, not " + draws);
    }
    return new Chains(
        IntStream.range(0, CHAINS)
            .parallel()
            .mapToObj(chain -> chain(draws, RandomStream.of(seed, chain)))
            .toArray(double[][][]::new),
        0);
  }

  private double[][] chain(int draws, RandomStream random) {
    double[][] starts =
        Stream.generate(() -> prior.sample(random)).limit(STARTS).toArray(double[][]::new);
    Point at =
        Stream.of(starts)
            .map(start -> evaluate(start, random))
            .max(Comparator.comparingDouble(Point::logPosterior))
            .orElseThrow();
    if (!Double.isFinite(at.logPosterior)) {
      throw new IllegalArgumentException(
          "the observations were impossible under "
              + STARTS
              + " draws from the prior; use more particles, or allow for noise");
    }
    Gaussian proposal = Gaussian.fit(starts, 0);
    double scale = 0.3;
    for (int stage = 0; stage < WARM_UP_STAGES; stage++) {
      double[][] visited = new double[Math.max(50, draws / 2 / WARM_UP_STAGES)][];
      int accepted = 0;
      for (int i = 0; i < visited.length; i++) {
        Point next = step(at, proposal, scale, random);
        boolean moved = !next.equals(at);
        accepted += moved ? 1 : 0;
        scale =
            Math.max(
                scale * Math.exp(((moved ? 1 : 0) - ACCEPTANCE) / Math.sqrt(i + 4)),
                stage == 0 ? 0 : 0.1);
        at = next;
        visited[i] = at.parameters;
      }
      if (stage < WARM_UP_STAGES - 1 && accepted > 2 * at.parameters.length) {
        proposal = Gaussian.fit(visited, 0.9);
        scale = 2.38 / Math.sqrt(at.parameters.length);
      }
    }
    double[][] points = new double[draws][];
    for (int i = 0; i < draws; i++) {
      at = step(at, proposal, scale, random);
      points[i] = at.parameters;
    }
    return points;
  }

  private Point step(Point from, Gaussian proposal, double scale, RandomStream random) {
    Point proposed = evaluate(proposal.around(from.parameters, scale, random), random);
    return proposed.logPosterior - from.logPosterior > -random.exponential() ? proposed : from;
  }

  private Point evaluate(double[] parameters, RandomStream random) {
    double logPrior = prior.at(parameters);
    if (!Double.isFinite(logPrior)) {
      return new Point(parameters, Double.NEGATIVE_INFINITY);
    }
    ParticleFilter<S, Y> filter =
        new ParticleFilter<>(family.apply(parameters), particles, random)
            .observeAll(observations, random);
    return new Point(
        parameters,
        filter.refused() > 0 ? Double.NEGATIVE_INFINITY : logPrior + filter.logLikelihood());
  }
}
