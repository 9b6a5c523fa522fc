package dev.gemel.des.distribution;

/**
 * The regularised incomplete gamma functions of a moderate shape, by the power series and
 * Legendre's continued fraction (Abramowitz and Stegun, 6.5.29 and 6.5.31). Learning evaluates them
 * thousands of times with one shape, for which a library would recompute the gamma function each
 * time.
 *
 * @param logGamma of the shape
 */
record IncompleteGamma(double shape, double logGamma) {
  private static final double PRECISION = 1e-16;

  /** Within these bounds, cancellation leaves eleven digits or more. */
  boolean covers(double z) {
    return shape >= 0.1 && shape <= 100 && z > 0 && z <= 1000;
  }

  double lower(double z) {
    return usesSeries(z) ? series(z) : -Math.expm1(logFraction(z));
  }

  double logUpper(double z) {
    if (!usesSeries(z)) {
      return logFraction(z);
    }
    // Only small values need log1p, which takes as long as the series.
    double lower = series(z);
    return lower < 0.01 ? Math.log1p(-lower) : Math.log(1 - lower);
  }

  /** The fraction is slow for small arguments, where the upper tail is still above 0.001. */
  private boolean usesSeries(double z) {
    return z < shape + 2.5;
  }

  private double series(double z) {
    double term = 1;
    double sum = 1;
    for (double next = shape + 1; term > PRECISION * sum; next++) {
      term *= z / next;
      sum += term;
    }
    return Math.exp(logFactor(z)) * sum / shape;
  }

  /** By Steed's method, which adds up the differences between convergents. */
  private double logFraction(double z) {
    double denominator = z + 1 - shape;
    double ratio = 1 / denominator;
    double step = ratio;
    double sum = step;
    for (int i = 1; Math.abs(step) > PRECISION * sum; i++) {
      double part = i * (shape - i) * ratio;
      denominator += 2;
      ratio = 1 / (denominator + part);
      step *= -part * ratio;
      sum += step;
    }
    return logFactor(z) + Math.log(sum);
  }

  private double logFactor(double z) {
    return shape * Math.log(z) - z - logGamma;
  }
}
