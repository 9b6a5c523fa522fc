package dev.gemel.twin.internal.calibration;

/**
 * How often the feed has been speaking, to tell when it has fallen silent.
 *
 * @param meanGap the mean time between the last hundred instants or so
 */
record Pulse(double last, double meanGap, long instants) {
  static final Pulse NONE = new Pulse(Double.NaN, 0, 0);

  private static final double SHORTEST_SILENCE = 600;
  private static final int MISSED_INSTANTS = 50;

  Pulse beat(double now) {
    // A silence counts only in part, so that one night does not hide the next.
    double gap = instants == 0 ? 0 : isSilent(now) ? MISSED_INSTANTS * meanGap + 1 : now - last;
    return new Pulse(
        now,
        meanGap + (gap - meanGap) / (double) Math.max(1, Math.min(100, instants)),
        instants + 1);
  }

  boolean isSilent(double now) {
    return instants >= MISSED_INSTANTS
        && now - last >= Math.max(SHORTEST_SILENCE, MISSED_INSTANTS * meanGap);
  }
}
