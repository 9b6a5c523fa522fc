package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.internal.smc.Population;
import dev.gemel.inference.internal.smc.SmcStep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * Searches all dynamics by sequential Monte Carlo over Kalman filters (Chen and Liu, 2000). It
 * adapts quickly from a cold start and after a step. Its weights are a heuristic and not a
 * posterior.
 *
 * <p>Each generation is the resampled particles followed by exploratory ones: copies that assume a
 * step just now, or other dynamics. Those have little weight until the data favour them.
 *
 * <p>No hypothesis fits real data exactly, so the particles would overfit short-lived fluctuations.
 * As batches add up the search is therefore annealed, and the resampled particles are compared by a
 * tempered likelihood. Exploratory and constant particles always get the full likelihood, so that a
 * real change is followed quickly and a steady level is estimated precisely.
 */
final class ParticleSearch extends DriftFilter {
  private static final int RESAMPLED = 48;
  private static final int EXPLORERS = 16;

  /** The first explorers, which assume a step. */
  private static final int STEP_EXPLORERS = 4;

  private static final double STEP_WEIGHT = 0.005;
  private static final double MUTATION_WEIGHT = 0.01;
  private static final double SMALL_STEP_VARIANCE = 0.1;

  private static final int BATCHES_PER_GENERATION = 12;
  private static final double ANNEALING_BATCHES = 200;
  private static final double MIN_TEMPERATURE = 0.1;
  private static final double MIN_TEMPERING_EXPONENT = 0.3;

  @Stored private RandomStream random;

  /** Where the explorers start in this generation, which may be from a checkpoint. */
  @Stored private int firstExplorer = RESAMPLED;

  /** Starts from a normal prior for the log level, with half the weight on no drift. */
  ParticleSearch(double time, long slot, double meanLog, double variance, long seed) {
    random = RandomStream.of(seed);
    List<KalmanParticle> particles = new ArrayList<>();
    double[] weights = new double[RESAMPLED + EXPLORERS];
    for (int i = 0; i < weights.length; i++) {
      Dynamics dynamics = i % 4 == 0 ? Dynamics.constant(random) : Dynamics.fromPrior(random);
      particles.add(new KalmanParticle(dynamics, meanLog, variance));
      weights[i] = i % 4 == 0 ? 3 : 1;
    }
    begin(new Population<>(particles, ParticleWeights.of(weights)), time, slot);
  }

  @Override
  Population<KalmanParticle> adapt(
      double[] logLikelihoods, ParticleWeights posterior, boolean eventful) {
    boolean due = eventful && batches % BATCHES_PER_GENERATION == 0;
    double temperature = temperature(eventful ? batches - 1 : batches);
    return new SmcStep<KalmanParticle>() {
      @Override
      public double[] logPotentials(Population<KalmanParticle> all) {
        return logLikelihoods;
      }

      @Override
      public Population<KalmanParticle> reweight(
          Population<KalmanParticle> all, double[] logs, double increment) {
        return partlyTempered(
            all,
            posterior,
            all.weights().times(logs, Math.max(MIN_TEMPERING_EXPONENT, temperature)));
      }

      @Override
      public boolean resamples(Population<KalmanParticle> all, double exponent) {
        return exponent == 1 && (due || all.weights().effectiveSize() < 0.25 * RESAMPLED);
      }

      @Override
      public int offspring(Population<KalmanParticle> all) {
        return RESAMPLED;
      }

      @Override
      public Population<KalmanParticle> move(
          Population<KalmanParticle> all, int[] parents, double exponent) {
        return nextGeneration(all, parents, temperature(batches));
      }
    }.run(population, random);
  }

  private static double temperature(long batches) {
    return Math.max(MIN_TEMPERATURE, ANNEALING_BATCHES / (ANNEALING_BATCHES + (double) batches));
  }

  /** The resampled, drifting particles divide their posterior weight as the tempered weights do. */
  private Population<KalmanParticle> partlyTempered(
      Population<KalmanParticle> all, ParticleWeights posterior, ParticleWeights tempered) {
    IntPredicate tempers = i -> i < firstExplorer && !all.get(i).dynamics.isConstant;
    double ratio =
        posterior.mean(i -> tempers.test(i) ? 1 : 0) / tempered.mean(i -> tempers.test(i) ? 1 : 0);
    double[] shares = new double[all.size()];
    Arrays.setAll(shares, i -> tempers.test(i) ? ratio * tempered.share(i) : posterior.share(i));
    boolean usable = ratio > 0 && Double.isFinite(ratio);
    return new Population<>(all.particles(), usable ? ParticleWeights.of(shares) : posterior);
  }

  private Population<KalmanParticle> nextGeneration(
      Population<KalmanParticle> old, int[] parents, double temperature) {
    List<KalmanParticle> next = new ArrayList<>();
    for (int i = 0; i < RESAMPLED; i++) {
      // An explorer that wins in one burst passes on its level, but seldom its dynamics, which
      // would replace those learned over weeks.
      boolean inherits =
          parents[i] < firstExplorer
              || i == 0
              || parents[i - 1] != parents[i]
              || random.uniform() < temperature;
      Dynamics dynamics = old.get(inherits ? parents[i] : random.below(firstExplorer)).dynamics;
      Dynamics jittered = dynamics.jittered(0.1 * Math.sqrt(temperature), random);
      next.add(new KalmanParticle(old.get(parents[i]), jittered));
    }
    firstExplorer = RESAMPLED;
    double[] logWeights = new double[RESAMPLED + EXPLORERS];
    double mutationWeight = temperature * MUTATION_WEIGHT / (EXPLORERS - STEP_EXPLORERS);
    for (int i = 0; i < EXPLORERS; i++) {
      next.add(explorer(next.get(random.below(RESAMPLED)), i));
      double weight = i < STEP_EXPLORERS ? STEP_WEIGHT / STEP_EXPLORERS : mutationWeight;
      logWeights[RESAMPLED + i] = Math.log(RESAMPLED * weight);
    }
    return new Population<>(next, ParticleWeights.ofLogs(logWeights));
  }

  /** The first assumes a constant level after its step, and the second a large step. */
  private KalmanParticle explorer(KalmanParticle parent, int index) {
    if (index >= STEP_EXPLORERS) {
      return new KalmanParticle(
          parent, index % 3 == 0 ? Dynamics.fromPrior(random) : parent.dynamics.mutated(random));
    }
    KalmanParticle explorer =
        new KalmanParticle(parent, index == 0 ? Dynamics.constant(random) : parent.dynamics);
    explorer.addVariance(
        KalmanParticle.WALK, index == 1 ? 4 * Dynamics.JUMP_VARIANCE : SMALL_STEP_VARIANCE);
    return explorer;
  }
}
