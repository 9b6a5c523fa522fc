package dev.gemel.twin.forecast;

import java.util.Arrays;

/**
 * That a metric passes a limit: from below if {@code above}, and with {@code orEqual} by reaching
 * it.
 */
public record Condition(String metric, boolean above, boolean orEqual, double limit) {
  /** The share of a forecast's runs in which it holds. */
  public double chance(Forecast forecast) {
    return Arrays.stream(forecast.metric(metric).draws().values())
        .map(value -> (value == limit ? orEqual : (value > limit) == above) ? 1 : 0)
        .average()
        .orElseThrow();
  }
}
