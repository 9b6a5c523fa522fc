package dev.gemel.inference.duration;

import dev.gemel.des.distribution.Distribution;

/** A duration known to lie from {@code low} to {@code high}; infinite if it was cut short. */
record Spell(double low, double high) {
  /** One spell can add no more than this to the evidence that durations have grown. */
  private static final double MOST_HAZARD = 7;

  /** A duration read off a clock that ticks every {@code resolution} seconds. */
  static Spell ended(double duration, double resolution) {
    double half = Math.max(resolution, 1e-9 * duration) / 2;
    return new Spell(Math.max(0, duration - half), duration + half);
  }

  static Spell outlasting(double duration) {
    return new Spell(duration, Double.POSITIVE_INFINITY);
  }

  boolean hasEnded() {
    return high < Double.POSITIVE_INFINITY;
  }

  /** The middle of the interval, or the time outlasted. */
  double value() {
    return hasEnded() ? (low + high) / 2 : low;
  }

  Spell times(double factor) {
    return new Spell(low * factor, high * factor);
  }

  /**
   * The expected cumulative hazard at the spell's end (its Cox-Snell residual). Under the right
   * distribution these add up to the number of spells that ended.
   */
  double hazard(Distribution distribution) {
    double before = -distribution.logSurvival(low);
    if (!hasEnded() || before >= MOST_HAZARD) {
      return Math.min(MOST_HAZARD, before);
    }
    double width = Math.min(50, -distribution.logSurvival(high) - before);
    return Math.min(MOST_HAZARD, before + (width < 1e-6 ? 0 : 1 - width / Math.expm1(width)));
  }
}
