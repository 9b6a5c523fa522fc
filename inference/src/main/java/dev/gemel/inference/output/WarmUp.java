package dev.gemel.inference.output;

import java.util.Arrays;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/**
 * Finds the end of the initial transient of a series. Average several runs first, to reduce noise.
 */
public final class WarmUp {
  private static final int BATCH = 5;
  private static final double MAX_TRUNCATED_SHARE = 0.4;

  private WarmUp() {}

  /**
   * How many values to drop, by MSER-5 (White, Cobb and Spratt, 2000): the number that leaves the
   * least naive standard error, over means of five. Empty if that is near half the series, which
   * has then not reached a steady state.
   */
  public static OptionalInt mser5(double[] series) {
    int batches = series.length / BATCH;
    if (batches < 4) {
      throw new IllegalArgumentException("MSER-5 needs 20 or more values, not " + series.length);
    }
    double[] sums = Interval.batchSums(Arrays.copyOf(series, BATCH * batches), batches);
    double mean = 0;
    double squares = 0;
    double least = Double.POSITIVE_INFINITY;
    int best = 0;
    for (int dropped = batches - 1; dropped >= 0; dropped--) {
      double kept = batches - dropped;
      double deviation = sums[dropped] - mean;
      mean += deviation / kept;
      squares += deviation * (sums[dropped] - mean);
      if (dropped <= batches / 2 && squares / (kept * kept) <= least) {
        least = squares / (kept * kept);
        best = dropped;
      }
    }
    return best > MAX_TRUNCATED_SHARE * batches
        ? OptionalInt.empty()
        : OptionalInt.of(BATCH * best);
  }

  /**
   * The curve of Welch (1983): the mean of each value and up to {@code window} on either side. It
   * is shorter than the series by {@code window}.
   */
  public static double[] welch(double[] series, int window) {
    return IntStream.range(0, series.length - window)
        .mapToDouble(
            i -> {
              int reach = Math.min(i, window);
              return Arrays.stream(series, i - reach, i + reach + 1).average().orElseThrow();
            })
        .toArray();
  }
}
