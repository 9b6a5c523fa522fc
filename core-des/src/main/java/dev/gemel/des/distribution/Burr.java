package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Burr's type XII: the survival function is {@code (1 + (x / scale)^shape1)^-shape2}. It includes
 * the log-logistic ({@code shape2} 1) and the Lomax ({@code shape1} 1).
 */
record Burr(double shape1, double shape2, double scale) implements Distribution {
  @Override
  public double mean() {
    return Math.exp(logMoment(1));
  }

  @Override
  public double variance() {
    return QuadratureMoments.variance(logMoment(1), logMoment(2));
  }

  @Override
  public double logDensity(double x) {
    if (x <= 0) {
      return x == 0 && shape1 == 1 ? Math.log(shape2 / scale) : Double.NEGATIVE_INFINITY;
    }
    double logZ = Math.log(x / scale);
    return Math.log(shape1 * shape2 / scale)
        + (shape1 - 1) * logZ
        - (shape2 + 1) * QuadratureMoments.softplus(shape1 * logZ);
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : -shape2 * QuadratureMoments.softplus(shape1 * Math.log(x / scale));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    double hazard = -logSurvival / shape2;
    return scale * Math.exp((hazard + Math.log(-Math.expm1(-hazard))) / shape1);
  }

  @Override
  public double sample(RandomStream random) {
    return inverseLogSurvival(-random.exponential());
  }

  /** Negative orders give the moments of the reciprocal. */
  double logMoment(int order) {
    double r = order / shape1;
    return r >= shape2 || r <= -1
        ? Double.POSITIVE_INFINITY
        : order * Math.log(scale) + Math.log(shape2) + LogBeta.value(shape2 - r, 1 + r);
  }
}
