package dev.gemel.inference.internal.smc;

import dev.gemel.des.random.RandomStream;

/**
 * One step of sequential Monte Carlo, as a Feynman-Kac model (Chopin and Papaspiliopoulos, 2020).
 * {@link #run} is the loop. A sampler or filter supplies the potential, and overrides what differs
 * from plain importance resampling.
 */
public interface SmcStep<P> {
  /**
   * Propagates the particles and reweights them by the potential, whose exponent rises from 0 to 1
   * in one or more stages. They are resampled systematically and moved between stages, and at
   * either end if {@link #resamples} says so.
   */
  default Population<P> run(Population<P> start, RandomStream random) {
    Population<P> population = start;
    double exponent = 0;
    for (int stage = 0; ; stage++) {
      if ((stage > 0 && exponent < 1) || resamples(population, exponent)) {
        int[] parents = population.weights().resample(offspring(population), random.uniform());
        population = move(population, parents, exponent);
      }
      if (exponent >= 1) {
        return population;
      }
      population = stage == 0 ? propagate(population) : population;
      double[] logPotentials = logPotentials(population);
      double increment = increment(population, logPotentials, 1 - exponent, stage);
      population = reweight(population, logPotentials, increment);
      exponent = increment == 1 - exponent ? 1 : exponent + increment;
    }
  }

  /** The log of the factor by which the whole step multiplies each particle's weight. */
  double[] logPotentials(Population<P> population);

  /** Whether to resample before the step (exponent 0) or after it (exponent 1). */
  boolean resamples(Population<P> population, double exponent);

  /** The transition of the hidden state, if there is one. */
  default Population<P> propagate(Population<P> population) {
    return population;
  }

  /** By how much the exponent rises in a stage, counted from 0. */
  default double increment(
      Population<P> population, double[] logPotentials, double remaining, int stage) {
    return remaining;
  }

  default Population<P> reweight(
      Population<P> population, double[] logPotentials, double increment) {
    return population.reweighted(population.weights().times(logPotentials, increment), 0);
  }

  /** How many parents to draw. */
  default int offspring(Population<P> population) {
    return population.size();
  }

  /** The next generation. An MCMC move must leave the target at this exponent invariant. */
  default Population<P> move(Population<P> weighted, int[] parents, double exponent) {
    return weighted.select(parents);
  }
}
