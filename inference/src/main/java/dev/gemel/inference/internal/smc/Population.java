package dev.gemel.inference.internal.smc;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * Weighted particles.
 *
 * @param logEvidence the log marginal likelihood of the data that were not refused
 * @param refused how many updates gave no particle any weight, and so were skipped
 */
public record Population<P>(
    List<P> particles, ParticleWeights weights, double logEvidence, int refused) {
  public Population(List<P> particles, ParticleWeights weights) {
    this(particles, weights, 0, 0);
  }

  public Population(List<P> particles) {
    this(particles, ParticleWeights.equal(particles.size()));
  }

  /** Other particles with the same weights. */
  public Population<P> with(List<P> moved) {
    return new Population<>(moved, weights, logEvidence, refused);
  }

  /** {@code logTotalBefore} is the log of the sum of the weights that were updated. */
  public Population<P> reweighted(ParticleWeights updated, double logTotalBefore) {
    return updated.impossible()
        ? new Population<>(particles, weights, logEvidence, refused + 1)
        : new Population<>(
            particles, updated, logEvidence + (updated.logTotal() - logTotalBefore), refused);
  }

  /** The offspring of these parents, equally weighted. */
  public Population<P> select(int[] parents) {
    List<P> offspring = Arrays.stream(parents).mapToObj(particles::get).toList();
    return new Population<>(offspring, ParticleWeights.equal(parents.length), logEvidence, refused);
  }

  public int size() {
    return particles.size();
  }

  public P get(int index) {
    return particles.get(index);
  }

  public double[] values(ToDoubleFunction<P> function) {
    return particles.stream().mapToDouble(function).toArray();
  }

  public double mean(ToDoubleFunction<P> function) {
    return weights.mean(i -> function.applyAsDouble(get(i)));
  }

  /** The index of one particle, drawn by weight. */
  public int pick(RandomStream random) {
    return random.pick(weights.cumulative());
  }
}
