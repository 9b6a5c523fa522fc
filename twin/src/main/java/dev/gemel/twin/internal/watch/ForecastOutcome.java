package dev.gemel.twin.internal.watch;

import java.util.List;

/**
 * How a forecast of one metric turned out.
 *
 * @param at when it was made, in seconds since the epoch
 */
public record ForecastOutcome(
    double at, double horizon, double q05, double q50, double q95, double actual, double crps) {
  /** The share whose 90% interval held the actual value. */
  public static double coverage(List<ForecastOutcome> outcomes) {
    return outcomes.stream().mapToDouble(outcome -> outcome.covered() ? 1 : 0).average().orElse(0);
  }

  /**
   * Whether the 90% interval held the actual value, allowing for rounding in the sums behind it.
   */
  public boolean covered() {
    double slack = 1e-6 * (1 + Math.abs(actual));
    return q05 - slack <= actual && actual <= q95 + slack;
  }

  /** Zero was forecast and observed, as in closed hours. Counting these would inflate coverage. */
  public boolean isTrivial() {
    return q95 == 0 && covered();
  }
}
