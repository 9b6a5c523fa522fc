package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import java.util.function.DoubleUnaryOperator;

/**
 * A duration known to lie from {@code low} to {@code high}, which is infinite if it is
 * right-censored.
 */
record CensoredDuration(double low, double high) {
  /** The cap on the cumulative hazard of one duration, which bounds the influence of an outlier. */
  static final double MAX_HAZARD = 7;

  private static final int CELLS = 24;

  /** A duration read off a clock that ticks every {@code resolution} seconds. */
  static CensoredDuration ended(double duration, double resolution) {
    double half = Math.max(resolution, 1e-9 * duration) / 2;
    return new CensoredDuration(Math.max(0, duration - half), duration + half);
  }

  static CensoredDuration rightCensored(double duration) {
    return new CensoredDuration(duration, Double.POSITIVE_INFINITY);
  }

  boolean hasEnded() {
    return high < Double.POSITIVE_INFINITY;
  }

  /** The middle of the interval, or the censoring time. */
  double value() {
    return hasEnded() ? (low + high) / 2 : low;
  }

  CensoredDuration times(double factor) {
    return new CensoredDuration(low * factor, high * factor);
  }

  /**
   * The log probability of this reading when the start and the end are both rounded and the start
   * is uniform between ticks. This weights the density by a triangle two ticks wide.
   */
  double logProbabilityOfReading(Distribution distribution) {
    double tick = low == 0 ? 2 * high : high - low;
    double reading = high - tick / 2;
    double shorter = low == 0 ? 1 : meanSurvival(distribution, Math.max(0, reading - tick), tick);
    return Math.log(shorter - meanSurvival(distribution, reading, tick));
  }

  /** By the midpoint rule. Next to 0 the cells are finer, for durations far below a tick. */
  private static double meanSurvival(Distribution distribution, double from, double length) {
    double power = from < length / 2 ? 3 : 1;
    double mean = 0;
    for (int cell = 0; cell < CELLS; cell++) {
      double start = Math.pow((double) cell / CELLS, power);
      double end = Math.pow((cell + 1.0) / CELLS, power);
      mean += (end - start) * Math.exp(distribution.logSurvival(from + length * (start + end) / 2));
    }
    return mean;
  }

  /**
   * The expected cumulative hazard at the duration's end (its Cox-Snell residual). Under the right
   * distribution these add up to the number of durations that ended.
   */
  double hazard(DoubleUnaryOperator cumulative) {
    return hazard(low, high, cumulative);
  }

  static double hazard(double low, double high, DoubleUnaryOperator cumulative) {
    double before = cumulative.applyAsDouble(low);
    if (before >= MAX_HAZARD) {
      return MAX_HAZARD;
    }
    if (high == Double.POSITIVE_INFINITY) {
      return before;
    }
    double width = Math.min(50, cumulative.applyAsDouble(high) - before);
    return Math.min(MAX_HAZARD, before + (width < 1e-6 ? 0 : 1 - width / Math.expm1(width)));
  }
}
