package dev.gemel.inference.output;

import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.BinomialDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/** An estimate with a confidence interval. Each method takes the confidence last, such as 0.95. */
public record Interval(double estimate, double low, double high) {
  /** Student's interval for the mean of independent values. */
  public static Interval ofMean(double[] values, double confidence) {
    Draws draws = atLeastTwo(values);
    return around(draws.mean(), draws.variance() / values.length, values.length - 1, confidence);
  }

  /** For the mean of {@code a} less that of {@code b}, whose values go together in pairs. */
  public static Interval paired(double[] a, double[] b, double confidence) {
    requireSameLength(a, b);
    return ofMean(IntStream.range(0, a.length).mapToDouble(i -> a[i] - b[i]).toArray(), confidence);
  }

  /** The same for independent samples, with the degrees of freedom of Welch (1947). */
  public static Interval welch(double[] a, double[] b, double confidence) {
    Draws first = atLeastTwo(a);
    Draws second = atLeastTwo(b);
    double u = first.variance() / a.length;
    double v = second.variance() / b.length;
    double share = u + v == 0 ? 1 : u / (u + v);
    return around(
        first.mean() - second.mean(),
        u + v,
        1 / (share * share / (a.length - 1) + (1 - share) * (1 - share) / (b.length - 1)),
        confidence);
  }

  /**
   * For the total of the sums over the total of the weights, from independent pairs, by the delta
   * method. With one pair for each cycle between two regenerations, this is the regenerative method
   * (Crane and Iglehart, 1975).
   */
  public static Interval ofRatio(double[] sums, double[] weights, double confidence) {
    requireSameLength(sums, weights);
    double weight = atLeastTwo(weights).mean();
    if (!(weight > 0)) {
      throw new IllegalArgumentException(
          "the weights add up to " + weight * weights.length + ", and must be above 0");
    }
    double ratio = new Draws(sums).mean() / weight;
    Draws errors =
        new Draws(
            IntStream.range(0, sums.length)
                .mapToDouble(i -> (sums[i] - ratio * weights[i]) / weight)
                .toArray());
    return around(ratio, errors.variance() / sums.length, sums.length - 1, confidence);
  }

  /**
   * For the mean of one stationary series, cut into batches long enough to be nearly independent;
   * 10 to 30 are usual.
   */
  public static Interval ofBatchMeans(double[] series, int batches, double confidence) {
    if (batches > series.length) {
      throw new IllegalArgumentException(
          series.length + " values cannot fill " + batches + " batches; run for longer");
    }
    return ofRatio(
        batchSums(series, batches),
        batchSums(Arrays.stream(series).map(value -> 1).toArray(), batches),
        confidence);
  }

  /**
   * For a quantile of independent values, between two of them, whatever their distribution. An end
   * is infinite if the values are too few to bound it.
   */
  public static Interval ofQuantile(double[] values, double p, double confidence) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    BinomialDistribution below = BinomialDistribution.of(sorted.length, p);
    int low = below.inverseCumulativeProbability(tail(confidence)) - 1;
    int high = below.inverseSurvivalProbability(tail(confidence));
    return new Interval(
        new Draws(values).quantile(p),
        low < 0 ? Double.NEGATIVE_INFINITY : sorted[low],
        high >= sorted.length ? Double.POSITIVE_INFINITY : sorted[high]);
  }

  /** The score interval of Wilson (1927) for a proportion. */
  public static Interval ofShare(long hits, long trials, double confidence) {
    double z = NormalDistribution.of(0, 1).inverseSurvivalProbability(tail(confidence));
    double share = (double) hits / trials;
    double middle = (hits + z * z / 2) / (trials + z * z);
    double half = z * Math.sqrt(hits * (1 - share) + z * z / 4) / (trials + z * z);
    return new Interval(share, Math.max(0, middle - half), Math.min(1, middle + half));
  }

  /** The sums of this many consecutive batches of a series, as near equal in length as can be. */
  public static double[] batchSums(double[] series, int batches) {
    double[] sums = new double[batches];
    for (int i = 0; i < series.length; i++) {
      sums[(int) ((long) i * batches / series.length)] += series[i];
    }
    return sums;
  }

  public double halfWidth() {
    return (high - low) / 2;
  }

  public boolean covers(double value) {
    return low <= value && value <= high;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.4g (%.4g to %.4g)", estimate, low, high);
  }

  private static Interval around(
      double estimate, double variance, double degrees, double confidence) {
    double half =
        TDistribution.of(degrees).inverseSurvivalProbability(tail(confidence))
            * Math.sqrt(variance);
    return new Interval(estimate, estimate - half, estimate + half);
  }

  private static double tail(double confidence) {
    if (!(confidence > 0 && confidence < 1)) {
      throw new IllegalArgumentException(
          "a confidence lies between 0 and 1, like 0.95, not " + confidence);
    }
    return (1 - confidence) / 2;
  }

  private static Draws atLeastTwo(double[] values) {
    if (values.length < 2) {
      throw new IllegalArgumentException(
          "an interval needs 2 or more values, not " + values.length);
    }
    return new Draws(values);
  }

  private static void requireSameLength(double[] a, double[] b) {
    if (a.length != b.length) {
      throw new IllegalArgumentException(
          a.length + " and " + b.length + " values do not make pairs");
    }
  }
}
