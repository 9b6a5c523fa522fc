package dev.gemel.twin.internal.watch;

import java.util.List;

/**
 * How a forecast of one metric turned out.
 *
 * @param at when it was made, in seconds since the epoch
 */
public record ForecastOutcome(
    double at, double horizon, double q05, double q50, double q95, double actual, double crps) {
  /**
   * Judges a row of a {@link ScheduledForecast}. The CRPS is twice the mean pinball loss over the
   * percentiles (Laio and Tamea, 2007); the two half percents at the ends add next to nothing.
   */
  static ForecastOutcome of(double[] row, double actual) {
    double loss = 0;
    for (int percent = 1; percent <= 99; percent++) {
      double error = actual - row[1 + percent];
      loss += error * (percent / 100.0 - (error < 0 ? 1 : 0));
    }
    return new ForecastOutcome(row[0], row[1], row[6], row[51], row[96], actual, 2 * loss / 100);
  }

  static ForecastOutcome from(double[] row) {
    return new ForecastOutcome(row[0], row[1], row[2], row[3], row[4], row[5], row[6]);
  }

  double[] row() {
    return new double[] {at, horizon, q05, q50, q95, actual, crps};
  }

  /** The share of them whose interval held the outcome. */
  public static double coverage(List<ForecastOutcome> verdicts) {
    return verdicts.stream().mapToDouble(verdict -> verdict.covered() ? 1 : 0).average().orElse(0);
  }

  /** Whether the 90% interval held the outcome, allowing for rounding in the sums behind it. */
  public boolean covered() {
    double slack = 1e-6 * (1 + Math.abs(actual));
    return q05 - slack <= actual && actual <= q95 + slack;
  }

  /** Nothing was expected and nothing came, as in closed hours, which would flatter the record. */
  public boolean isTrivial() {
    return q95 == 0 && covered();
  }
}
