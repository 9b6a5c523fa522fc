package dev.gemel.inference.sample;

import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Tests of a sample's order, on rank scores that allow for censoring (Peto and Peto, 1972):
 * Spearman's for a trend, Pettitt's (1979) for a change point, and the correlation of neighbours.
 * The first two allow for that correlation, which would otherwise cause false alarms.
 */
final class OrderTests {
  private static final int MIN_SIZE = 12;
  private static final double LEVEL = 0.003;

  /** A weaker correlation is not worth a warning, however significant in a large sample. */
  private static final double MIN_CORRELATION = 0.05;

  /** A chi-square this much below the best marks the end of a 95% interval. */
  private static final double CHI_SQUARE_95 = 3.84;

  private OrderTests() {}

  static List<IidViolation> departures(Sample sample, SurvivalCurve curve) {
    int n = sample.size();
    if (n < MIN_SIZE || curve.size() < 2) {
      return List.of();
    }
    if (isSorted(sample, 1) || isSorted(sample, -1)) {
      return List.of(new IidViolation.Sorted());
    }
    double[] scores =
        standardised(
            n,
            i ->
                curve.cdf(sample.high(i))
                    + (Double.isInfinite(sample.high(i)) ? 1 - curve.reach() : 0)
                    + curve.cdf(
                        sample.low(i) == sample.high(i)
                            ? Math.nextDown(sample.low(i))
                            : sample.low(i)));
    double[] sums = RandomStream.cumulative(scores);
    double farthest = Arrays.stream(sums).map(Math::abs).max().orElseThrow();
    int change = change(sample, sums);
    double[] line = standardised(n, i -> i);
    double[] step = standardised(n, i -> i < change ? 0 : 1);
    double slope = correlation(scores, line, 0);
    double jump = correlation(scores, step, 0);
    // A step has a free position, so it must explain clearly more than a line does.
    boolean sudden = n * (jump * jump - slope * slope) > 2;
    double[] rest = standardised(n, i -> scores[i] - (sudden ? jump * step[i] : slope * line[i]));
    double autocorrelation = Math.min(0.98, Math.max(0, correlation(rest, rest, 1)));
    double variance = n * (1 + autocorrelation) / (1 - autocorrelation);
    double pTrend = twoSided(slope * n / Math.sqrt(variance));
    double pStep = Math.min(1, 2 * Math.exp(-2 * farthest * farthest / variance));
    List<IidViolation> found = new ArrayList<>();
    if (Math.min(pTrend, pStep) < LEVEL
        && Math.max(Math.abs(slope), Math.abs(jump)) > MIN_CORRELATION) {
      found.add(
          sudden
              ? new IidViolation.ChangePoint(change, jump > 0, Math.min(pTrend, pStep))
              : new IidViolation.Trend(slope, Math.min(pTrend, pStep)));
    }
    double[] series = found.isEmpty() ? scores : rest;
    double neighbours = correlation(series, series, 1);
    double pNeighbours = twoSided((neighbours + 1.0 / n) * Math.sqrt(n));
    if (pNeighbours < LEVEL && Math.abs(neighbours) > MIN_CORRELATION) {
      found.add(new IidViolation.Autocorrelation(neighbours, pNeighbours));
    }
    return found;
  }

  /**
   * The ranks give a confidence set of positions. For durations, the position within it maximises
   * the likelihood of a change of exponential rate, which uses their sizes too.
   */
  private static int change(Sample sample, double[] sums) {
    int n = sums.length;
    IntToDoubleFunction contrast = k -> sums[k - 1] * sums[k - 1] * n / k / (n - k);
    double best = IntStream.range(1, n).mapToDouble(contrast).max().orElseThrow();
    double[] time =
        RandomStream.cumulative(IntStream.range(0, n).mapToDouble(sample::low).toArray());
    IntToDoubleFunction likelihood =
        k ->
            -k * Math.log(time[k - 1] / k)
                - (n - k) * Math.log((time[n - 1] - time[k - 1]) / (n - k));
    boolean durations = sample.censored() == 0 && !sample.hasNegatives();
    return IntStream.range(1, n)
        .filter(k -> contrast.applyAsDouble(k) >= best - CHI_SQUARE_95)
        .boxed()
        .max(Comparator.comparingDouble(k -> (durations ? likelihood : contrast).applyAsDouble(k)))
        .orElseThrow();
  }

  private static boolean isSorted(Sample sample, int direction) {
    return IntStream.range(1, sample.size())
        .noneMatch(i -> direction * (sample.low(i) - sample.low(i - 1)) < 0);
  }

  private static double[] standardised(int n, IntToDoubleFunction value) {
    double[] values = IntStream.range(0, n).mapToDouble(value).toArray();
    double mean = Arrays.stream(values).average().orElseThrow();
    double sd = Math.sqrt(Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum() / n);
    return Arrays.stream(values).map(x -> sd > 1e-12 ? (x - mean) / sd : 0).toArray();
  }

  private static double correlation(double[] a, double[] b, int lag) {
    return IntStream.range(lag, a.length).mapToDouble(i -> a[i] * b[i - lag]).sum() / a.length;
  }

  private static double twoSided(double z) {
    return 2 * StandardNormal.cdf(-Math.abs(z));
  }
}
