package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.function.DoubleSupplier;

/**
 * Distinguishes an outage of the feed, or a closure not yet in the pattern, from a fall in the
 * rate. A gap is excluded from the likelihood if it is far too long for the rate and follows a
 * steady run of arrivals. Several long gaps in a row are taken as a lower rate.
 */
final class OutageDetector extends Stateful<OutageDetector> {
  static final double MIN_SECONDS = 600;

  private static final double MISSING_ARRIVALS = 25;
  static final int STEADY_ARRIVALS = 10;

  @Stored private long arrivalsSince;
  @Stored private long count;

  /** Whether a gap would be excluded if it ended now. */
  boolean isSuspect(double gap, DoubleSupplier expected) {
    return arrivalsSince >= STEADY_ARRIVALS
        && gap >= MIN_SECONDS
        && expected.getAsDouble() >= MISSING_ARRIVALS;
  }

  /**
   * Whether to exclude the gap that has just ended, in which {@code expected} arrivals were due.
   */
  boolean exclude(double gap, DoubleSupplier expected) {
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
}
