package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Saved;
import java.util.stream.IntStream;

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

  private WeeklyPattern(double[] logMean, double[] logVariance, double logClosed) {
    this.logMean = logMean;
    this.logVariance = logVariance;
    this.logClosed = logClosed;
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
  }

  public boolean isFlat() {
    return logClosed == Double.NEGATIVE_INFINITY;
  }

  /** The log of the mean level. */
  public double logMean(long slot) {
    return logMean[cell(slot)];
  }

  /** The mean of the log level. */
  public double meanLog(long slot) {
    return logMean(slot) - logVariance(slot) / 2;
  }

  /**
   * How far the log level at a place in a slot, from -0.5 to 0.5, lies from the slot's own. The
   * slope is the lesser of those to the two neighbours, and none at a peak (minmod; Roe, 1986), so
   * that a ramp is smooth and a step stays a step.
   */
  public double tilt(long slot, double place) {
    double before = logMean(slot) - logMean(slot - 1);
    double after = logMean(slot + 1) - logMean(slot);
    return before * after <= 0 || isClosed(slot)
        ? 0
        : place
            * Math.copySign(
                Math.min(MAX_LOG_SLOPE, Math.min(Math.abs(before), Math.abs(after))), before);
  }

  public double logVariance(long slot) {
    return logVariance[cell(slot)];
  }

  public boolean isClosed(long slot) {
    return logMean(slot) < logClosed;
  }

  /** The median change in log level from an earlier pattern, over the slots open in both. */
  public double shiftFrom(WeeklyPattern earlier) {
    double[] changes =
        IntStream.range(0, CELLS)
            .filter(cell -> logMean[cell] > logClosed && earlier.logMean[cell] > earlier.logClosed)
            .mapToDouble(cell -> logMean[cell] - earlier.logMean[cell])
            .sorted()
            .toArray();
    return changes.length == 0 ? 0 : changes[changes.length / 2];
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
