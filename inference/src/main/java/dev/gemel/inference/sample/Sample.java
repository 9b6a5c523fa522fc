package dev.gemel.inference.sample;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Observed values in the order in which they came, each known exactly or only to lie in an
 * interval. Immutable.
 *
 * <p>Values count as exact unless their rounding matters; see {@link #resolution}.
 */
public final class Sample {
  private final double[] low;
  private final double[] high;
  private final double resolution;

  private Sample(double[] low, double[] high, double resolution) {
    this.low = low;
    this.high = high;
    this.resolution = resolution;
  }

  public static Sample of(double... values) {
    return between(values, values);
  }

  /** A value that was not {@code seen} is a lower bound. */
  public static Sample rightCensored(double[] values, boolean[] seen) {
    double[] high = new double[seen.length];
    Arrays.setAll(high, i -> seen[i] && i < values.length ? values[i] : Double.POSITIVE_INFINITY);
    return between(values, high);
  }

  /**
   * Each value lies above its {@code low} and at or below its {@code high}. Equal ends give the
   * value itself, and an infinite end is open.
   */
  public static Sample between(double[] low, double[] high) {
    if (low.length != high.length) {
      throw new IllegalArgumentException(
          low.length + " lower ends do not fit " + high.length + " upper ends");
    }
    for (int i = 0; i < low.length; i++) {
      if (!(low[i] <= high[i]) || (Double.isInfinite(low[i]) && Double.isInfinite(high[i]))) {
        throw new IllegalArgumentException(
            "observation " + (i + 1) + " is no interval: " + low[i] + " to " + high[i]);
      }
    }
    // Adding 0 turns -0 into 0, which sorts and groups with the other zeros.
    Sample exact =
        new Sample(
            Arrays.stream(low).map(x -> x + 0.0).toArray(),
            Arrays.stream(high).map(x -> x + 0.0).toArray(),
            0);
    return exact.roundedTo(Rounding.thatMatters(exact));
  }

  /** The same values, as rounded to the nearest multiple of {@code step}; 0 takes them as exact. */
  public Sample roundedTo(double step) {
    if (!(step >= 0 && Double.isFinite(step))) {
      throw new IllegalArgumentException("a resolution must be 0 or more, not " + step);
    }
    return new Sample(low, high, step);
  }

  /**
   * The step to which the values count as rounded, or 0. Unless it was set, it is the values'
   * common step if one of them is 0, or if ignoring that step would bias a fit.
   */
  public double resolution() {
    return resolution;
  }

  public int size() {
    return low.length;
  }

  public double low(int index) {
    return low[index];
  }

  public double high(int index) {
    return high[index];
  }

  /** The values that are not censored, in rising order. */
  public double[] seen() {
    return IntStream.range(0, size())
        .filter(i -> low[i] == high[i])
        .mapToDouble(i -> low[i])
        .sorted()
        .toArray();
  }

  /** How many values are censored in any way. */
  public int censored() {
    return (int) IntStream.range(0, size()).filter(i -> low[i] != high[i]).count();
  }

  /** How many values have only a lower bound. */
  public int rightCensored() {
    return (int) Arrays.stream(high).filter(Double::isInfinite).count();
  }

  public boolean hasNegatives() {
    return ends().anyMatch(end -> end < 0);
  }

  /** Whether every value and finite bound is a whole number. */
  public boolean isWhole() {
    return ends().allMatch(end -> end == (int) end);
  }

  /** The sample that has these observations, in the order of the list. */
  public static Sample ofBins(List<Bin> bins, double resolution) {
    Function<ToDoubleFunction<Bin>, double[]> ends =
        end ->
            bins.stream()
                .flatMapToDouble(
                    bin -> DoubleStream.generate(() -> end.applyAsDouble(bin)).limit(bin.count()))
                .toArray();
    return between(ends.apply(Bin::low), ends.apply(Bin::high)).roundedTo(resolution);
  }

  /** Equal observations together: first the values seen, then each kind of bound, all rising. */
  public List<Bin> bins() {
    Stream<Bin> censored =
        IntStream.range(0, size())
            .filter(i -> low[i] != high[i])
            .mapToObj(i -> new Bin(low[i], high[i], 1))
            .sorted(
                Comparator.comparingInt(Bin::kind)
                    .thenComparingDouble(Bin::low)
                    .thenComparingDouble(Bin::high));
    return Bin.merged(
        Stream.concat(Arrays.stream(seen()).mapToObj(x -> new Bin(x, x, 1)), censored).toList(),
        rank -> 0);
  }

  /**
   * As {@link #bins}, but at most a few thousand: in a large sample, neighbours merge into their
   * mean, more of them in the middle than in the tails.
   */
  public List<Bin> summary() {
    List<Bin> bins = bins();
    return bins.size() <= 2000
        ? bins
        : Bin.merged(bins, rank -> Math.min(rank, size() - rank) / 100);
  }

  DoubleStream ends() {
    return DoubleStream.concat(Arrays.stream(low), Arrays.stream(high)).filter(Double::isFinite);
  }
}
