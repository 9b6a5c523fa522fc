package dev.gemel.twin.forecast;

import java.math.BigDecimal;
import java.util.Arrays;

/**
 * That a metric passes a limit: from below if {@code above}, and with {@code orEqual} by reaching
 * it.
 */
public record Condition(String metric, boolean above, boolean orEqual, double limit) {
  public static Condition atLeast(String metric, double limit) {
    return new Condition(metric, true, true, limit);
  }

  public static Condition atMost(String metric, double limit) {
    return new Condition(metric, false, true, limit);
  }

  public boolean holds(double value) {
    return value == limit ? orEqual : (value > limit) == above;
  }

  /** The share of a forecast's runs in which it holds. */
  public double chance(Forecast forecast) {
    return Arrays.stream(forecast.metric(metric).draws().values())
        .map(value -> holds(value) ? 1 : 0)
        .average()
        .orElseThrow();
  }

  @Override
  public String toString() {
    return metric
        + (above ? " >" : " <")
        + (orEqual ? "= " : " ")
        + BigDecimal.valueOf(limit).stripTrailingZeros().toPlainString();
  }
}
