package dev.gemel.inference.internal.learn;

import java.util.Arrays;

/** A head count over a horizon, which may respond to a backlog. Immutable. */
public final class HeadCount {
  /**
   * Added to a count before its log is taken, so that small counts vary additively and large ones
   * in proportion.
   */
  static final int SHIFT = 10;

  private final double[] planned;
  private final double response;

  HeadCount(double[] planned, double response) {
    this.planned = planned;
    this.response = response;
  }

  /**
   * The backlog relative to the level, so that a response is about the servers added for each
   * waiting entity.
   */
  static double pressure(double backlog, double level) {
    return Math.log1p(backlog / level);
  }

  /** For each step, a value from which {@link #count} gives the count. */
  public double[] planned() {
    return planned.clone();
  }

  public int count(double plannedValue, double backlog) {
    double level =
        backlog == 0 || response == 0
            ? plannedValue
            : plannedValue * Math.exp(response * pressure(backlog, plannedValue));
    return (int) Math.max(0, Math.rint(level - SHIFT));
  }

  /** These counts in the steps of a horizon, whatever the backlog. */
  public static HeadCount of(double[] counts) {
    return new HeadCount(Arrays.stream(counts).map(count -> count + SHIFT).toArray(), 0);
  }
}
