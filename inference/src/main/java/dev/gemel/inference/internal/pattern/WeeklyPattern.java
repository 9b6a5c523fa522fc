package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;

/** The usual level in each slot of the week, with lognormal uncertainty. Immutable. */
public final class WeeklyPattern {
  private static final int CELLS = 7 * Slots.PER_DAY;

  /** No pattern: every slot has log level 0, with variance 0. */
  public static final WeeklyPattern NONE =
      new WeeklyPattern(new double[CELLS], new double[CELLS], Double.NEGATIVE_INFINITY);

  /** A slot below this share of the typical level counts as closed. */
  private static final double CLOSED = 0.03;

  private static final double MAX_LOG_SLOPE = 0.7;

  private final double[] logMean;
  private final double[] logVariance;
  private final double logClosed;

  /** The cumulative sums of the mean levels, over two weeks. */
  private final double[] sums = new double[2 * CELLS + 1];

  private WeeklyPattern(double[] logMean, double[] logVariance, double logClosed) {
    this.logMean = logMean;
    this.logVariance = logVariance;
    this.logClosed = logClosed;
    accumulate();
  }

  /** These levels in the slots of the week, from Monday on, with no uncertainty. */
  public static WeeklyPattern of(double[] levels) {
    double[][] byDay = new double[7][];
    Arrays.setAll(
        byDay, day -> Arrays.copyOfRange(levels, day * Slots.PER_DAY, (day + 1) * Slots.PER_DAY));
    return new WeeklyPattern(byDay, new double[7][Slots.PER_DAY]);
  }

  private void accumulate() {
    for (int cell = 0; cell < 2 * CELLS; cell++) {
      sums[cell + 1] = sums[cell] + Math.exp(logMean[cell % CELLS]);
    }
  }

  WeeklyPattern(double[][] level, double[][] relativeVariance) {
    logMean = new double[CELLS];
    logVariance = new double[CELLS];
    double sum = 0;
    double squares = 0;
    for (int cell = 0; cell < CELLS; cell++) {
      double mean = level[cell / Slots.PER_DAY][cell % Slots.PER_DAY];
      logMean[cell] = Math.log(mean);
      logVariance[cell] = Math.log1p(relativeVariance[cell / Slots.PER_DAY][cell % Slots.PER_DAY]);
      sum += mean;
      squares += mean * mean;
    }
    logClosed = Math.log(CLOSED * squares / sum);
    accumulate();
  }

  public boolean isFlat() {
    return logClosed == Double.NEGATIVE_INFINITY;
  }

  /** The log of the mean level. */
  public double logMean(long slot) {
    return logMean[cell(slot)];
  }

  /** The log of the mean level at a time on the wall clock. */
  public double logAt(double time) {
    long slot = Slots.containing(time);
    return logMean(slot) + tilt(slot, time / Slots.SECONDS - (double) slot - 0.5);
  }

  public double at(double time) {
    return Math.exp(logAt(time));
  }

  /** The log of the mean level over the {@code span} seconds from a time on the wall clock. */
  public double logAhead(double time, double span) {
    if (span < Slots.SECONDS) {
      return logAt(time);
    }
    int slots = (int) Math.min(CELLS, Math.rint(span / Slots.SECONDS));
    int first = cell(Slots.containing(time));
    return Math.log((sums[first + slots] - sums[first]) / slots);
  }

  /**
   * How far the log level at a place in a slot, from -0.5 to 0.5, lies from the slot's own. The
   * slope is the lesser of those to the two neighbours, and none at a peak (minmod; Roe, 1986), so
   * that a ramp is smooth and a step stays a step.
   */
  private double tilt(long slot, double place) {
    double before = logMean(slot) - logMean(slot - 1);
    double after = logMean(slot + 1) - logMean(slot);
    return before * after <= 0 || isClosed(slot)
        ? 0
        : place
            * Math.copySign(
                Math.min(MAX_LOG_SLOPE, Math.min(Math.abs(before), Math.abs(after))), before);
  }

  /** The typical level over that of the {@code span} seconds around a time, from 1/2 to 16. */
  public double quietness(double time, double span) {
    return isFlat()
        ? 1
        : Math.max(
            0.5, Math.min(16, Math.exp(logClosed - logAhead(time - span / 2, span)) / CLOSED));
  }

  public double logVariance(long slot) {
    return logVariance[cell(slot)];
  }

  public boolean isClosed(long slot) {
    return logMean(slot) < logClosed;
  }

  private static int cell(long slot) {
    return Slots.weekday(Slots.day(slot)) * Slots.PER_DAY + Slots.ofDay(slot);
  }

  public Saved save() {
    return new Saved()
        .put("log_mean", logMean)
        .put("log_variance", logVariance)
        .put("log_closed", logClosed);
  }

  /** The length of the stored arrays tells how many slots the week had. */
  public static WeeklyPattern restore(Saved saved) {
    return new WeeklyPattern(
        Slots.regrid(saved.numbers("log_mean"), CELLS),
        Slots.regrid(saved.numbers("log_variance"), CELLS),
        saved.number("log_closed"));
  }
}
