package dev.gemel.twin.internal.calibration;

import dev.gemel.des.internal.state.Saved;

/** How often the feed has been speaking, to tell when it has fallen silent. */
final class FeedMonitor {
  private static final double MIN_SILENCE = 600;
  private static final int MISSED_INSTANTS = 50;

  private double last = Double.NaN;

  /** The mean time between the last hundred instants or so. */
  private double meanGap;

  private long instants;

  FeedMonitor() {}

  FeedMonitor(FeedMonitor other) {
    last = other.last;
    meanGap = other.meanGap;
    instants = other.instants;
  }

  /** The time of the last instant; NaN before the first. */
  double last() {
    return last;
  }

  void beat(double now) {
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

  Saved saveIn(Saved saved) {
    return saved.put("last", last).put("mean_gap", meanGap).put("instants", instants);
  }

  void restore(Saved saved) {
    last = saved.number("last");
    meanGap = saved.number("mean_gap");
    instants = saved.whole("instants");
  }
}
