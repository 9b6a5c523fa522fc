package dev.gemel.des.random;

import dev.gemel.des.internal.Internal;
import org.apache.commons.numbers.gamma.InverseErfc;
import org.apache.commons.rng.UniformRandomProvider;
import org.apache.commons.rng.sampling.distribution.ZigguratSampler;
import org.jspecify.annotations.Nullable;

/**
 * A stream of random numbers (xoshiro256++), named by a seed and a path of keys.
 *
 * <p>Streams with different names are independent for all practical purposes, so work can be split
 * among threads in any way without changing its result. One stream belongs to one thread.
 */
public final class RandomStream {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;

  /** Later variates gained nothing from it, and the ziggurat is faster. */
  private static final int MAX_STRATIFIED = 64;

  private final Xoshiro256PlusPlus bits;
  private @Nullable Strata strata;
  private final ZigguratSampler.Exponential exponential;
  private final ZigguratSampler.NormalizedGaussian normal;

  private RandomStream(long seed) {
    bits = new Xoshiro256PlusPlus(seed);
    exponential = ZigguratSampler.Exponential.of(bits);
    normal = ZigguratSampler.NormalizedGaussian.of(bits);
  }

  /** The stream with this name, at its start. */
  public static RandomStream of(long seed, long... keys) {
    long name = seed;
    for (long key : keys) {
      name = derive(name, key);
    }
    return new RandomStream(name);
  }

  /** The stream that a text names, at its start. */
  public static RandomStream named(long seed, String name) {
    return of(seed, name.chars().asLongStream().toArray());
  }

  /** A seed for the part of some work that {@code key} names. */
  public static long derive(long seed, long key) {
    return mix(mix(seed) + GOLDEN_RATIO * (key + 1));
  }

  /** The output function of SplitMix64 (Steele, Lea and Flood, 2014). */
  private static long mix(long value) {
    long z = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** A stream that goes on as this one would, without affecting it. */
  public RandomStream copy() {
    RandomStream copy = new RandomStream(0);
    copy.restore(save());
    copy.strata = strata == null ? null : strata.copy();
    return copy;
  }

  /** A new stream for the part that {@code key} names. This one advances by a single draw. */
  public RandomStream branch(long key) {
    RandomStream branch = of(bits.nextLong(), key);
    branch.strata = strata == null ? null : strata.branch(key);
    return branch;
  }

  /** The same stream, for the samplers of Commons RNG. */
  public UniformRandomProvider source() {
    return bits;
  }

  /** Uniform between 0 and 1, and never either. */
  public double uniform() {
    Strata own = strata;
    if (own == null) {
      return ((bits.nextLong() >>> 12) + 0.5) * 0x1p-52;
    }
    strata = own.used() + 1 < MAX_STRATIFIED ? own : null;
    return ((own.next() >>> 12) + 0.5) * 0x1p-52;
  }

  public double uniform(double min, double max) {
    return min + (max - min) * uniform();
  }

  /** A whole number from 0 up to, but not including, {@code bound}. */
  public int below(int bound) {
    return bits.nextInt(bound);
  }

  /** Exponential with mean 1. */
  public double exponential() {
    return strata == null ? exponential.sample() : -Math.log(uniform());
  }

  public double exponential(double mean) {
    return mean * exponential();
  }

  /** Normal with mean 0 and variance 1. */
  public double normal() {
    return strata == null ? normal.sample() : -Math.sqrt(2) * InverseErfc.value(2 * uniform());
  }

  public double normal(double mean, double sd) {
    return mean + sd * normal();
  }

  /** Gamma with scale 1, by the method of Marsaglia and Tsang (2000). */
  public double gamma(double shape) {
    if (shape < 1) {
      return gamma(shape + 1) * Math.exp(-exponential() / shape);
    }
    double d = shape - 1.0 / 3;
    double c = 1 / Math.sqrt(9 * d);
    while (true) {
      double x = normal();
      double root = 1 + c * x;
      double v = root * root * root;
      double u = uniform();
      if (v > 0
          && (u < 1 - 0.0331 * x * x * x * x
              || Math.log(u) < 0.5 * x * x + d * (1 - v + Math.log(v)))) {
        return d * v;
      }
    }
  }

  /** An index with a chance proportional to its weight, given the running sums of the weights. */
  public int pick(double[] cumulativeWeights) {
    int low = 0;
    int high = cumulativeWeights.length - 1;
    double target = uniform() * cumulativeWeights[high];
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (cumulativeWeights[middle] > target) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** The running sums that {@link #pick} takes. */
  public static double[] cumulative(double... weights) {
    double[] sums = weights.clone();
    for (int i = 1; i < sums.length; i++) {
      sums[i] += sums[i - 1];
    }
    return sums;
  }

  /**
   * The position of the stream as six words, whose meaning is the same in every release.
   *
   * <ul>
   *   <li>The first four are the generator's state, {@code s[0]} to {@code s[3]}.
   *   <li>The fifth holds the bits left for booleans, below a marker bit; 1 if none is left.
   *   <li>The sixth holds the 32 bits left for an int; -1 if none is left.
   * </ul>
   */
  public long[] save() {
    return bits.save();
  }

  /** Goes on from a position that {@link #save} gave. */
  public void restore(long[] words) {
    bits.restore(words);
  }

  /**
   * Makes its first variates the coordinates of one point of a Latin hypercube, and returns it. It
   * is as random as before, but means over the first points of one design vary less.
   */
  @Internal
  public RandomStream stratified(long design, int point) {
    strata = new Strata(design, point);
    return this;
  }
}
