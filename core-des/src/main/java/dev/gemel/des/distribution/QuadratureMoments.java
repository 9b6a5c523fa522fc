package dev.gemel.des.distribution;

import java.util.function.DoubleUnaryOperator;

/**
 * Moments that have no closed form, as integrals of the quantile function. The tanh-sinh rule
 * (Takahasi and Mori, 1974) handles its singularities at 0 and 1.
 */
final class QuadratureMoments {
  private static final double STEP = 1.0 / 16;
  private static final int STEPS = 56;

  private QuadratureMoments() {}

  static double mean(Distribution distribution) {
    return expect(distribution, x -> x);
  }

  static double variance(Distribution distribution) {
    double mean = distribution.mean();
    return expect(distribution, x -> (x - mean) * (x - mean));
  }

  /** From the logs of the first two raw moments, either of which may be infinite. */
  static double variance(double logFirst, double logSecond) {
    return logSecond == Double.POSITIVE_INFINITY
        ? logSecond
        : Math.exp(2 * logFirst) * Math.max(0, Math.expm1(logSecond - 2 * logFirst));
  }

  /** The log of {@code 1 + exp(x)}, which never overflows. */
  static double softplus(double x) {
    return Math.max(x, 0) + Math.log1p(Math.exp(-Math.abs(x)));
  }

  private static double expect(Distribution distribution, DoubleUnaryOperator function) {
    double sum = 0;
    for (int i = -STEPS; i <= STEPS; i++) {
      double logOdds = Math.PI * Math.sinh(i * STEP);
      double weight = Math.PI * Math.cosh(i * STEP) / (2 + 2 * Math.cosh(logOdds));
      sum += weight * function.applyAsDouble(distribution.inverseLogSurvival(-softplus(logOdds)));
    }
    return STEP * sum;
  }
}
