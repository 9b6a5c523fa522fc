package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;

/** Each server fails after an {@code up} time, busy or not. Its work resumes after the repair. */
public record Breakdowns(Distribution up, Distribution repair) {
  public Breakdowns {
    if (!(up.mean() > 0)) {
      throw new IllegalArgumentException("the mean time between failures must be above 0");
    }
  }

  /** The long-run share of time that a server is up. */
  public double availability() {
    return Double.isInfinite(up.mean()) ? 1 : up.mean() / (up.mean() + repair.mean());
  }
}
