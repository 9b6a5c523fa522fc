package dev.gemel.inference.smc;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.internal.smc.SmcStep;
import java.util.List;
import java.util.stream.Stream;

/**
 * Takes particles from one posterior to the next, through the targets {@code prior * from^(1 - t) *
 * to^t}. Each stage is as long as leaves an effective sample size of half the particles.
 */
record TemperingStep(Prior prior, LogDensity from, LogDensity to, RandomStream random)
    implements SmcStep<TemperingStep.Particle> {
  private static final double MIN_EFFECTIVE_SHARE = 0.5;
  private static final int MAX_STAGES = 300;
  private static final int MAX_SWEEPS = 40;

  /** A point with its log likelihoods at the two ends of the step. */
  @SuppressWarnings("ArrayRecordComponent")
  record Particle(double[] point, double logFrom, double logTo) {}

  @Override
  public double[] logPotentials(Population<Particle> population) {
    return population.values(particle -> particle.logTo - particle.logFrom);
  }

  @Override
  public boolean resamples(Population<Particle> population, double t) {
    return population.weights().effectiveSize() < MIN_EFFECTIVE_SHARE * population.size();
  }

  @Override
  public double increment(
      Population<Particle> population, double[] logs, double remaining, int stage) {
    return stage >= MAX_STAGES
        ? remaining
        : population.weights().stage(logs, remaining, MIN_EFFECTIVE_SHARE * population.size());
  }

  /**
   * Metropolis-Hastings sweeps until the particles have moved a few times each. Proposals take
   * their covariance from the particles (Chopin, 2002): independent ones while those are often
   * accepted, then a random walk whose scale follows its acceptance rate.
   */
  @Override
  public Population<Particle> move(Population<Particle> weighted, int[] parents, double t) {
    Population<Particle> resampled = weighted.select(parents);
    Particle[] particles = resampled.particles().toArray(Particle[]::new);
    Gaussian fit =
        Gaussian.fit(Stream.of(particles).map(Particle::point).toArray(double[][]::new), 1);
    int dimension = particles[0].point.length;
    double scale = 2.38 / Math.sqrt(dimension);
    boolean tryIndependent = true;
    double moves = 0;
    for (int sweep = 0; sweep < MAX_SWEEPS && moves < 2 + 0.25 * dimension; sweep++) {
      boolean independent = tryIndependent && sweep % 2 == 0;
      int accepted = 0;
      for (int i = 0; i < particles.length; i++) {
        double[] point = particles[i].point;
        double[] proposal = independent ? fit.sample(random) : fit.around(point, scale, random);
        double correction = independent ? fit.logKernel(point) - fit.logKernel(proposal) : 0;
        accepted += tryMove(particles, i, proposal, correction, t) ? 1 : 0;
      }
      double rate = (double) accepted / particles.length;
      moves += rate;
      if (independent) {
        tryIndependent = rate > 0.1;
      } else {
        scale *= Math.exp(2 * (rate - 0.3));
      }
    }
    return resampled.with(List.of(particles));
  }

  private boolean tryMove(Particle[] all, int i, double[] proposal, double correction, double t) {
    double logPrior = prior.at(proposal);
    if (!(logPrior > Double.NEGATIVE_INFINITY)) {
      return false;
    }
    Particle old = all[i];
    Particle next =
        new Particle(proposal, t < 1 ? from.at(proposal) : old.logFrom, to.at(proposal));
    double logRatio =
        logPrior
            - prior.at(old.point)
            + (1 - t) * (next.logFrom - old.logFrom)
            + t * (next.logTo - old.logTo)
            + correction;
    boolean accepted = logRatio > -random.exponential();
    all[i] = accepted ? next : old;
    return accepted;
  }
}
