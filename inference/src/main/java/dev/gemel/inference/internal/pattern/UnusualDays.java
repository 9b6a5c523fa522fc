package dev.gemel.inference.internal.pattern;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/** Finds the days, such as holidays, whose totals are too far from a pattern to help fit it. */
final class UnusualDays {
  private static final int MIN_DAYS = 10;

  /** In robust standard deviations of the log total, which include those of a Poisson count. */
  private static final double MAX_DEVIATIONS = 3.5;

  private static final double MIN_LOG_RATIO = Math.log(1.3);

  private UnusualDays() {}

  static List<DayCounts> without(List<DayCounts> days, WeeklyPattern pattern) {
    double[] counts = days.stream().mapToDouble(day -> Arrays.stream(day.count).sum()).toArray();
    double[] expected = days.stream().mapToDouble(day -> expected(day, pattern)).toArray();
    double scale = Arrays.stream(counts).sum() / Arrays.stream(expected).sum();
    IntToDoubleFunction logRatio = d -> Math.log((counts[d] + 0.5) / (scale * expected[d] + 0.5));
    double[] seen =
        IntStream.range(0, counts.length)
            .filter(d -> scale * expected[d] >= 10)
            .mapToDouble(logRatio)
            .toArray();
    if (seen.length < MIN_DAYS) {
      return days;
    }
    double median = StatUtils.percentile(seen, 50);
    double sd =
        1.48
            * StatUtils.percentile(
                Arrays.stream(seen).map(x -> Math.abs(x - median)).toArray(), 50);
    IntPredicate usual =
        d ->
            Math.abs(logRatio.applyAsDouble(d) - median)
                < Math.max(
                    MIN_LOG_RATIO,
                    MAX_DEVIATIONS * Math.sqrt(sd * sd + 1 / (scale * expected[d] + 0.5)));
    // A weekday on which half of the days are unusual is simply variable, and keeps them all.
    int[] margin = new int[7];
    IntStream.range(0, counts.length)
        .forEach(d -> margin[days.get(d).weekday()] += usual.test(d) ? 1 : -1);
    return IntStream.range(0, counts.length)
        .filter(d -> usual.test(d) || margin[days.get(d).weekday()] <= 0)
        .mapToObj(days::get)
        .toList();
  }

  private static double expected(DayCounts day, WeeklyPattern pattern) {
    return IntStream.range(0, Slots.PER_DAY)
        .mapToDouble(
            slot ->
                day.exposure[slot] * Math.exp(pattern.logMean(day.number * Slots.PER_DAY + slot)))
        .sum();
  }
}
