package dev.gemel.twin.internal.watch;

import dev.gemel.inference.score.Draws;
import java.util.stream.IntStream;

/**
 * The forecast of one metric over one window. Times are seconds.
 *
 * @param percentiles the 1st to the 99th; never changed
 */
@SuppressWarnings("ArrayRecordComponent")
public record PercentileForecast(double at, double horizon, double[] percentiles) {
  static PercentileForecast of(double at, double horizon, Draws draws) {
    return new PercentileForecast(
        at,
        horizon,
        IntStream.rangeClosed(1, 99).mapToDouble(p -> draws.quantile(p / 100.0)).toArray());
  }

  /**
   * The CRPS is twice the mean pinball loss over the percentiles (Laio and Tamea, 2007). The half
   * percent that this omits at each end is negligible.
   */
  ForecastOutcome score(double actual) {
    double loss = 0;
    for (int percent = 1; percent <= 99; percent++) {
      double error = actual - percentile(percent);
      loss += error * (percent / 100.0 - (error < 0 ? 1 : 0));
    }
    return new ForecastOutcome(
        at, horizon, percentile(5), percentile(50), percentile(95), actual, 2 * loss / 100);
  }

  private double percentile(int percent) {
    return percentiles[percent - 1];
  }
}
