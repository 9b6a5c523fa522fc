package dev.gemel.inference.smc;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.smc.TemperingStep.Particle;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * A posterior over fixed parameters as weighted particles (Del Moral, Doucet and Jasra, 2006).
 * Immutable: {@link #advance} returns the next posterior.
 *
 * <p>Particles are only reweighted while the effective sample size stays above half their number. A
 * larger change is tempered in stages, each followed by systematic resampling and MCMC moves.
 */
public final class SmcSampler {
  private final Prior prior;
  private final LogDensity likelihood;
  private final Population<Particle> population;
  private final long seed;

  private SmcSampler(
      Prior prior, LogDensity likelihood, Population<Particle> population, long seed) {
    this.prior = prior;
    this.likelihood = likelihood;
    this.population = population;
    this.seed = seed;
  }

  /** The posterior before any data. */
  public static SmcSampler fromPrior(Prior prior, int particles, long seed) {
    if (particles < 2) {
      throw new IllegalArgumentException("a sampler needs 2 particles or more, not " + particles);
    }
    RandomStream random = RandomStream.of(seed, 0);
    List<Particle> draws =
        Stream.generate(() -> new Particle(prior.sample(random), 0, 0)).limit(particles).toList();
    return new SmcSampler(prior, point -> 0, new Population<>(draws), seed);
  }

  /**
   * The posterior under a new likelihood of <em>all</em> the data. If that is impossible under
   * every particle, the posterior stays as it is and {@link #refused} grows by one.
   */
  public SmcSampler advance(LogDensity next) {
    TemperingStep step = new TemperingStep(prior, likelihood, next, RandomStream.of(seed, 1));
    Population<Particle> start =
        population.with(
            population.particles().stream()
                .map(old -> new Particle(old.point(), old.logTo(), next.at(old.point())))
                .toList());
    ParticleWeights updated = start.weights().times(step.logPotentials(start), 1);
    return updated.impossible()
        ? new SmcSampler(prior, likelihood, population.reweighted(updated, 0), seed)
        : new SmcSampler(prior, next, step.run(start, step.random()), RandomStream.derive(seed, 2));
  }

  /** The log marginal likelihood of the data. */
  public double logEvidence() {
    return population.logEvidence();
  }

  /** How many likelihoods were impossible under every particle, and so were skipped. */
  public int refused() {
    return population.refused();
  }

  public Weights weights() {
    return new Weights(population.weights());
  }

  public double[] particle(int index) {
    return population.get(index).point().clone();
  }

  /** The posterior mean of a function of the parameters. */
  public double mean(ToDoubleFunction<double[]> function) {
    return population.mean(particle -> function.applyAsDouble(particle.point().clone()));
  }

  /** The particle of highest posterior density. */
  public double[] mode() {
    double[] logDensities = population.values(each -> prior.at(each.point()) + each.logTo());
    return particle(Weights.ofLogs(logDensities).heaviest());
  }

  /** The particles. The prior and the likelihood are the caller's to keep. */
  @Internal
  public Saved save() {
    Stream<double[]> points = population.particles().stream().map(Particle::point);
    return new Saved()
        .put("points", points.flatMapToDouble(Arrays::stream).toArray())
        .put("log_likelihoods", population.values(Particle::logTo))
        .put("weights", population.weights().save())
        .put("log_evidence", logEvidence())
        .put("refused", refused())
        .put("seed", seed);
  }

  /** A saved posterior, which was for this prior and likelihood. */
  @Internal
  public static SmcSampler restore(Saved saved, Prior prior, LogDensity likelihood) {
    double[] logLikelihoods = saved.numbers("log_likelihoods");
    double[] all = saved.numbers("points");
    int dimension = all.length / logLikelihoods.length;
    List<Particle> particles = new ArrayList<>();
    for (int i = 0; i < logLikelihoods.length; i++) {
      double[] point = Arrays.copyOfRange(all, i * dimension, (i + 1) * dimension);
      particles.add(new Particle(point, 0, logLikelihoods[i]));
    }
    ParticleWeights weights = ParticleWeights.restore(saved.part("weights"));
    Population<Particle> population =
        new Population<>(
            particles, weights, saved.number("log_evidence"), saved.integer("refused"));
    return new SmcSampler(prior, likelihood, population, saved.whole("seed"));
  }
}
