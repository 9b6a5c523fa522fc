package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;

import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A step from one time to the next, and the period around the latter over which the level is
 * averaged. Times are seconds on the wall clock. It holds what all hypotheses share. Immutable.
 */
final class TimeStep {
  static final double SECONDS_A_DAY = 86_400;

  /** Those that the fast and the slow component and the spells can have. */
  private static final double[] TIMESCALES =
      Stream.of(FAST_TIMESCALE, SLOW_TIMESCALE, Hyperparameter.SPELL_TIMESCALE)
          .flatMapToDouble(each -> IntStream.range(0, each.size).mapToDouble(each::value))
          .toArray();

  static final int FIRST_SLOW = FAST_TIMESCALE.size;
  static final int FIRST_SPELL = FIRST_SLOW + SLOW_TIMESCALE.size;

  private static final double TREND_DAYS = 60;

  final double time;
  final double days;

  /** The part of them in which the pattern is known to have been open; 0 without one. */
  final double openDays;

  /** Whether days have a rhythm, without which none is unusual. */
  final boolean patterned;

  /** How much of the day has passed. */
  final double shareOfDay;

  final boolean newDay;
  final boolean newSlot;
  final int weekday;

  /** How much of a day's own effect is in the average. */
  final double dayLoading;

  /** How much of a weekday's effect is. */
  final double weekdayLoading;

  /** The variance of the pattern's error in the slot. */
  final double slotVariance;

  /** The typical level over the one that the pattern has here. */
  final double quietness;

  final double trendDecay;

  /** By timescale, what is left of a deviation after the step. */
  final double[] decays = new double[TIMESCALES.length];

  /**
   * By timescale, the relative variance of an Ornstein-Uhlenbeck factor's average over the period,
   * over that of one value at a typical time. Where the pattern is low it is higher in proportion,
   * as for events that come in clusters.
   */
  final double[] shares = new double[TIMESCALES.length];

  TimeStep(double previous, double time, double span, WeeklyPattern pattern, double slotVariance) {
    this.time = time;
    quietness = pattern.quietness(time, span);
    this.slotVariance = slotVariance;
    double seconds = Math.max(0, time - previous);
    days = seconds / SECONDS_A_DAY;
    long slot = Slots.containing(time);
    openDays =
        pattern.isFlat() || pattern.isClosed(slot)
            ? 0
            : Math.min(seconds, Math.max(span, Slots.SECONDS)) / SECONDS_A_DAY;
    patterned = !pattern.isFlat();
    shareOfDay = time / SECONDS_A_DAY - (double) Slots.day(slot);
    newSlot = slot != Slots.containing(previous);
    newDay = Slots.day(slot) > Slots.day(Slots.containing(previous));
    weekday = Slots.weekday(Slots.day(slot));
    dayLoading = Math.min(1, Math.sqrt(SECONDS_A_DAY / span));
    weekdayLoading = Math.max(0, Math.min(1, 2 - span / SECONDS_A_DAY));
    trendDecay = Math.exp(-days / TREND_DAYS);
    for (int i = 0; i < TIMESCALES.length; i++) {
      // What has almost decayed is set to 0, because subnormal numbers are very slow.
      decays[i] = seconds > 30 * TIMESCALES[i] ? 0 : Math.exp(-seconds / TIMESCALES[i]);
      double x = span / TIMESCALES[i];
      shares[i] =
          (x < 0.01 ? 1 : 2 * (x + Math.expm1(-x)) / (x * x)) * (i < FIRST_SPELL ? quietness : 1);
    }
  }

  /** How far a trend of 1 a day moves the level, as it fades. */
  double trendDays() {
    return TREND_DAYS * (1 - trendDecay);
  }
}
