package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import java.util.function.DoubleSupplier;

/**
 * Tells an outage of the feed, or a closure not yet known, from a rate that has fallen. A silence
 * is set aside when it is far too long for the rate and the stream had been running steadily. If
 * long gaps follow each other, the rate has fallen.
 */
final class OutageDetector {
  static final double SHORTEST = 600;

  private static final double MISSING_ARRIVALS = 25;
  static final int STEADY_ARRIVALS = 10;

  private long arrivalsSince;
  private long count;

  OutageDetector copy() {
    OutageDetector copy = new OutageDetector();
    copy.arrivalsSince = arrivalsSince;
    copy.count = count;
    return copy;
  }

  /** Whether a gap would be set aside if it ended now. */
  boolean isSuspect(double gap, DoubleSupplier expected) {
    return arrivalsSince >= STEADY_ARRIVALS
        && gap >= SHORTEST
        && expected.getAsDouble() >= MISSING_ARRIVALS;
  }

  /** Judges the gap that an arrival has just ended; {@code expected} arrivals should have come. */
  boolean setAside(double gap, DoubleSupplier expected) {
    if (!isSuspect(gap, expected)) {
      arrivalsSince++;
      return false;
    }
    arrivalsSince = 0;
    count++;
    return true;
  }

  long count() {
    return count;
  }

  Saved save() {
    return new Saved().put("arrivals_since", arrivalsSince).put("count", count);
  }

  void restore(Saved saved) {
    arrivalsSince = saved.whole("arrivals_since");
    count = saved.whole("count");
  }
}
