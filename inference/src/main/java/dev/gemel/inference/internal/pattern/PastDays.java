package dev.gemel.inference.internal.pattern;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.temporal.TemporalAdjuster;
import java.time.temporal.TemporalAdjusters;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;
import org.apache.commons.math3.stat.regression.SimpleRegression;

/**
 * A rate's daily totals before today, and what they say of holidays and seasons. Immutable. The
 * methods are stated in docs/methods.md.
 */
final class PastDays {
  static final int YEARS = 3;

  /** Whole weeks, so that weekdays are compared with their like. */
  private static final int YEAR = 364;

  private static final int BLOCK = 28;
  private static final int MIN_BLOCKS = 6;
  private static final double MIN_USUAL = 10;

  // In standard deviations of a day's log total: of each precedent, and of their mean.
  private static final double EACH_UNUSUAL = 1.5;
  private static final double MEAN_UNUSUAL = 3.3;

  private final long today;

  /** By age, from yesterday back; NaN for a day that was not seen whole. */
  private final double[] counts;

  /** The median of the same weekday in the four weeks on each side. */
  private final double[] usual;

  private final double sd;

  /** By age, the log of the mean over the four weeks around that day, without its holidays. */
  private final double[] smooth;

  /** How much of earlier years' rise and fall comes again. */
  private final double recurrence;

  /** A day's count, and the one that was usual then. */
  record Precedent(double count, double usual) {
    double logRatio() {
      return Math.log((count + 0.5) / (usual + 0.5));
    }
  }

  PastDays(long today, double[] counts, Set<LocalDate> holidays) {
    this.today = today;
    this.counts = counts;
    double[] ordinary = new double[counts.length];
    Arrays.setAll(
        ordinary,
        age -> holidays.contains(LocalDate.ofEpochDay(today - 1 - age)) ? Double.NaN : counts[age]);
    usual = new double[counts.length];
    Arrays.setAll(
        usual,
        age ->
            median(
                IntStream.of(-4, -3, -2, -1, 1, 2, 3, 4)
                    .mapToDouble(k -> at(ordinary, age + 7 * k))));
    sd =
        1.48
            * median(
                LongStream.range(today - YEAR, today)
                    .mapToObj(this::precedent)
                    .flatMap(Optional::stream)
                    .mapToDouble(day -> Math.abs(day.logRatio())));
    double[] plain = new double[counts.length];
    Arrays.setAll(
        plain,
        age ->
            Math.abs(new Precedent(counts[age], usual[age]).logRatio()) < MEAN_UNUSUAL * sd
                ? counts[age]
                : usual[age]);
    smooth = new double[counts.length];
    Arrays.setAll(
        smooth,
        age ->
            age < BLOCK / 2 || age + BLOCK / 2 > plain.length
                ? Double.NaN
                : Math.log(0.5 + StatUtils.mean(plain, age - BLOCK / 2, BLOCK)));
    recurrence = recurrence();
  }

  /** Empty if the day was not seen, or too little is usual on it to tell. */
  Optional<Precedent> precedent(long day) {
    int age = (int) (today - 1 - day);
    return at(usual, age) >= MIN_USUAL && !Double.isNaN(counts[age])
        ? Optional.of(new Precedent(counts[age], usual[age]))
        : Optional.empty();
  }

  /**
   * This day of earlier years, if it was unusual in the same direction in each. It is the same
   * date, or the same weekday of the month, counted from the start or from the end.
   */
  List<Precedent> anniversaries(LocalDate date) {
    DayOfWeek weekday = date.getDayOfWeek();
    return Stream.<TemporalAdjuster>of(
            same -> same,
            TemporalAdjusters.dayOfWeekInMonth((date.getDayOfMonth() + 6) / 7, weekday),
            TemporalAdjusters.dayOfWeekInMonth(
                -1 - (date.lengthOfMonth() - date.getDayOfMonth()) / 7, weekday))
        .map(
            rule ->
                IntStream.rangeClosed(1, YEARS)
                    .mapToObj(back -> precedent(date.minusYears(back).with(rule).toEpochDay()))
                    .flatMap(Optional::stream)
                    .toList())
        .filter(days -> score(days) > MEAN_UNUSUAL)
        .max(Comparator.comparingDouble(this::score))
        .orElse(List.of());
  }

  private double score(List<Precedent> days) {
    DoubleSummaryStatistics scores =
        days.stream()
            .mapToDouble(day -> day.logRatio() / Math.max(sd, 1 / Math.sqrt(day.usual)))
            .summaryStatistics();
    return !days.isEmpty() && (scores.getMin() > EACH_UNUSUAL || scores.getMax() < -EACH_UNUSUAL)
        ? Math.abs(scores.getSum()) / Math.sqrt(days.size())
        : 0;
  }

  /** How much the season raises the log level from the day before to this one. */
  double seasonalRise(long day) {
    if (recurrence == 0) {
      return 0;
    }
    double trend = (at(smooth, BLOCK / 2) - at(smooth, BLOCK / 2 + YEAR)) / YEAR;
    double rise = recurrence * (earlierRise((int) (today - 1 - day), 1) - trend);
    return Double.isNaN(rise) ? 0 : rise;
  }

  /** The mean rise over so many days up to this time of earlier years. */
  private double earlierRise(int age, int days) {
    return IntStream.rangeClosed(1, YEARS)
        .mapToDouble(back -> at(smooth, age + back * YEAR) - at(smooth, age + back * YEAR + days))
        .filter(Double::isFinite)
        .average()
        .orElse(Double.NaN);
  }

  /**
   * The slope of each block's rise on that of earlier years, shrunk by its t statistic as by James
   * and Stein.
   */
  private double recurrence() {
    SimpleRegression fit = new SimpleRegression();
    for (int age = BLOCK / 2; age < smooth.length; age += BLOCK) {
      double earlier = earlierRise(age, BLOCK);
      double own = at(smooth, age) - at(smooth, age + BLOCK);
      if (Double.isFinite(earlier + own)) {
        fit.addData(earlier, own);
      }
    }
    double t = fit.getSlope() / fit.getSlopeStdErr();
    return fit.getN() >= MIN_BLOCKS && t > 2 ? Math.min(1, fit.getSlope()) * (1 - 1 / (t * t)) : 0;
  }

  private static double at(double[] values, int age) {
    return age >= 0 && age < values.length ? values[age] : Double.NaN;
  }

  private static double median(DoubleStream values) {
    double[] sorted = values.filter(Double::isFinite).sorted().toArray();
    return sorted.length == 0
        ? Double.NaN
        : (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
  }
}
