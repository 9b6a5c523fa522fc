package dev.gemel.twin.internal.calibration;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;

/** Tracks the mean gap between events, to tell when the feed has fallen silent. */
final class FeedMonitor extends Stateful<FeedMonitor> {
  private static final double MIN_SILENCE = 600;
  private static final int MISSED_INSTANTS = 50;

  @Stored private double last = Double.NaN;

  /** The mean time between the last hundred instants or so. */
  @Stored private double meanGap;

  @Stored private long instants;

  /** The time of the last instant; NaN before the first. */
  double last() {
    return last;
  }

  void observe(double now) {
    // A silence counts only in part, so that one night does not hide the next.
    double gap = instants == 0 ? 0 : isSilent(now) ? MISSED_INSTANTS * meanGap + 1 : now - last;
    meanGap += (gap - meanGap) / (double) Math.max(1, Math.min(100, instants));
    last = now;
    instants++;
  }

  boolean isSilent(double now) {
    return instants >= MISSED_INSTANTS
        && now - last >= MIN_SILENCE
        && now - last >= MISSED_INSTANTS * meanGap;
  }
}
