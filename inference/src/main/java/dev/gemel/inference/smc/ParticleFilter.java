package dev.gemel.inference.smc;

import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;

/**
 * The bootstrap filter (Gordon, Salmond and Smith, 1993) with adaptive systematic resampling.
 *
 * @param <S> the hidden state, which must be immutable
 */
public final class ParticleFilter<S> {
  private final RandomStream random;
  private final double resampleBelow;
  private List<S> particles;
  private Weights weights;
  private double logLikelihood;
  private int refused;

  /** Resamples when the effective share of the particles falls to {@code resampleBelow}. */
  public ParticleFilter(
      Function<RandomStream, S> initial, int size, double resampleBelow, long seed) {
    this.random = RandomStream.of(seed);
    this.resampleBelow = resampleBelow;
    this.particles = new ArrayList<>();
    for (int i = 0; i < size; i++) {
      particles.add(initial.apply(random));
    }
    this.weights = Weights.equal(size);
  }

  /** Moves each particle one step on. */
  public void propagate(BiFunction<S, RandomStream, S> transition) {
    int size = particles.size();
    if (weights.effectiveSize() <= resampleBelow * size) {
      List<S> parents = particles;
      particles = new ArrayList<>();
      for (int parent : weights.resample(size, random)) {
        particles.add(parents.get(parent));
      }
      weights = Weights.equal(size);
    }
    particles.replaceAll(state -> transition.apply(state, random));
  }

  /**
   * Weighs the particles by an observation. One that none of them allows is counted and skipped.
   */
  public void observe(ToDoubleFunction<S> logLikelihoodOfState) {
    Weights updated =
        weights.times(particles.stream().mapToDouble(logLikelihoodOfState).toArray(), 1);
    if (updated.impossible()) {
      refused++;
    } else {
      weights = updated;
      logLikelihood += updated.logTotal();
    }
  }

  /** The log marginal likelihood of the observations so far. */
  public double logLikelihood() {
    return logLikelihood;
  }

  /** How many observations were impossible under every particle. */
  public int refused() {
    return refused;
  }

  public double mean(ToDoubleFunction<S> function) {
    return weights.mean(i -> function.applyAsDouble(particles.get(i)));
  }
}
