package dev.gemel.inference.internal.regression;

import java.util.Arrays;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Standardises a numeric covariate: its log if it is never negative, since sizes act in proportion,
 * and otherwise itself.
 *
 * @param shift added before the log is taken: the least value above 0 if some are 0; NaN for no log
 * @param low the least standardised value that was seen
 */
record NumberScale(double shift, double centre, double spread, double low, double high) {
  /** The values are known, sorted, and not all equal. */
  static NumberScale of(double[] sorted) {
    double shift =
        sorted[0] < 0
            ? Double.NaN
            : sorted[0] > 0
                ? 0
                : Arrays.stream(sorted).filter(value -> value > 0).min().orElseThrow();
    NumberScale plain =
        new NumberScale(shift, 0, 1, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    double[] values = Arrays.stream(sorted).map(plain::transformed).toArray();
    double mean = StatUtils.mean(values);
    double sd = Math.max(1e-12, Math.sqrt(StatUtils.populationVariance(values)));
    return new NumberScale(
        shift, mean, sd, (values[0] - mean) / sd, (values[values.length - 1] - mean) / sd);
  }

  boolean isLog() {
    return !Double.isNaN(shift);
  }

  double transformed(double value) {
    return isLog() ? Math.log(Math.max(Double.MIN_NORMAL, value + shift)) : value;
  }

  /**
   * It extrapolates by the width of the range seen, and no further. An unknown value is typical.
   */
  double standard(double value) {
    return Double.isNaN(value)
        ? 0
        : Math.max(
            2 * low - high, Math.min(2 * high - low, (transformed(value) - centre) / spread));
  }

  /** For terms that would extrapolate badly. */
  double withinRange(double value) {
    return Math.max(low, Math.min(high, standard(value)));
  }
}
