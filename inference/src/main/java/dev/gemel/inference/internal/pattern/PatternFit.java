package dev.gemel.inference.internal.pattern;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;

/**
 * Fits a weekly pattern as a product of layers, from coarse to fine: the weekdays of a cluster
 * share a daily profile, and each may then differ from its cluster. A layer that the data do not
 * support stays flat, so few data give a smooth pattern or none.
 */
final class PatternFit {
  private static final int SLOTS = Slots.PER_DAY;

  /** The relative variance added on a weekday that has not been seen yet. */
  private static final double UNSEEN_WEEKDAY = 0.05;

  // The log likelihood ratios that a layer must reach. Seven layers are tested every day, so the
  // first threshold is high enough that noise does not start a pattern.
  private static final double GAIN_OF_FIRST_LAYER = 8;
  private static final double GAIN_OF_FURTHER_LAYER = 3;

  private static final int NO_CLASS = -1;

  private final List<DayCounts> days;
  private final double[][] level = new double[7][SLOTS];
  private final double[][] variance = new double[7][SLOTS];
  private final double[] dayFactor;
  private boolean flat = true;

  PatternFit(List<DayCounts> days) {
    this.days = days;
    dayFactor = new double[days.size()];
    Arrays.fill(dayFactor, 1);
  }

  WeeklyPattern fit() {
    double count = days.stream().flatMapToDouble(day -> Arrays.stream(day.count)).sum();
    double exposure = days.stream().flatMapToDouble(day -> Arrays.stream(day.exposure)).sum();
    if (!(count > 0)) {
      return WeeklyPattern.NONE;
    }
    for (double[] row : level) {
      Arrays.fill(row, count / exposure);
    }
    int[] group = DayClusters.groups(days);
    boolean[] seen = new boolean[7];
    days.forEach(day -> seen[day.weekday()] |= Arrays.stream(day.exposure).sum() > 0);
    int[] seenInGroup = new int[7];
    for (int weekday = 0; weekday < 7; weekday++) {
      seenInGroup[group[weekday]] += seen[weekday] ? 1 : 0;
    }
    IntPredicate sharesCluster = weekday -> seenInGroup[group[weekday]] > 1;

    addLayer(1, 7, weekday -> group[weekday]);
    addLayer(4, 4, weekday -> group[weekday]);
    IntUnaryOperator ownKind = weekday -> sharesCluster.test(weekday) ? weekday : NO_CLASS;
    if (days.size() >= 14) {
      estimateDayFactors(7);
    }
    addLayer(1, 5, ownKind);
    estimateDayFactors(1);
    addLayer(12, 3, weekday -> group[weekday]);
    addLayer(SLOTS, 4, weekday -> group[weekday]);
    addLayer(6, 5, ownKind);
    addLayer(24, 4, ownKind);
    for (int weekday = 0; weekday < 7; weekday++) {
      for (int slot = 0; slot < SLOTS; slot++) {
        variance[weekday][slot] += seen[weekday] ? 0 : UNSEEN_WEEKDAY;
      }
    }
    return flat ? WeeklyPattern.NONE : new WeeklyPattern(level, variance);
  }

  /**
   * Adds a factor for each of {@code blocks} parts of the day, for each kind of weekday. {@code
   * siblings} is as in {@link PatternLayer}.
   */
  private void addLayer(int blocks, int siblings, IntUnaryOperator kindOfWeekday) {
    double[][] count = new double[days.size()][7 * blocks];
    double[][] expected = new double[days.size()][7 * blocks];
    for (int d = 0; d < days.size(); d++) {
      DayCounts day = days.get(d);
      int kind = kindOfWeekday.applyAsInt(day.weekday());
      for (int slot = 0; slot < SLOTS && kind != NO_CLASS; slot++) {
        int k = kind * blocks + slot * blocks / SLOTS;
        count[d][k] += day.count[slot];
        expected[d][k] += day.exposure[slot] * dayFactor[d] * level[day.weekday()][slot];
      }
    }
    PatternLayer layer =
        new PatternLayer(
            count, expected, siblings, flat ? GAIN_OF_FIRST_LAYER : GAIN_OF_FURTHER_LAYER);
    if (layer.isFlat()) {
      return;
    }
    flat = false;
    for (int weekday = 0; weekday < 7; weekday++) {
      int kind = kindOfWeekday.applyAsInt(weekday);
      for (int slot = 0; slot < SLOTS && kind != NO_CLASS; slot++) {
        int k = kind * blocks + slot * blocks / SLOTS;
        level[weekday][slot] *= layer.factor(k);
        variance[weekday][slot] = layer.variance(k, variance[weekday][slot]);
      }
    }
  }

  /**
   * Estimates each day's overall factor from so many days around it. A week's keeps a drift of the
   * level from hiding the weekdays' effects, and a day's keeps a busy day from passing for another
   * profile. A gamma prior worth ten counts shrinks it toward 1.
   */
  private void estimateDayFactors(int width) {
    for (int d = 0; d < days.size(); d++) {
      double count = 10;
      double expected = 10;
      int first = Math.max(0, Math.min(days.size() - width, d - width / 2));
      for (DayCounts day : days.subList(first, first + width)) {
        for (int slot = 0; slot < SLOTS; slot++) {
          count += day.count[slot];
          expected += day.exposure[slot] * level[day.weekday()][slot];
        }
      }
      dayFactor[d] = count / expected;
    }
  }
}
