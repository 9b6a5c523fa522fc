package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.LogGamma;

/**
 * The generalised gamma in the form of Prentice (1974), which stays well behaved near the lognormal
 * ({@code q} 0). It includes the Weibull ({@code q} 1), the gamma ({@code q} equal to {@code
 * sigma}) and their reciprocals ({@code q} below 0).
 */
final class GeneralizedGamma implements Distribution {
  /** The lognormal is a limit. At this {@code q} the two differ by about a millionth. */
  private static final double MIN_Q = 1e-5;

  /** Below this, tails are computed in logs: with a small shape, much mass lies near underflow. */
  private static final double TINY_LOG = -600;

  private final double logScale;
  private final double sigma;
  private final double q;
  private final double shape;
  private final double logNormalizer;

  GeneralizedGamma(double scale, double sigma, double q) {
    this.logScale = Math.log(scale);
    this.sigma = sigma;
    this.q = Math.copySign(Math.max(MIN_Q, Math.abs(q)), q);
    shape = 1 / (this.q * this.q);
    logNormalizer = Math.log(sigma) - StandardNormal.logDensity(0) + stirlingError(shape);
  }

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
      return Double.NEGATIVE_INFINITY;
    }
    double logX = Math.log(x);
    double t = q * (logX - logScale) / sigma;
    return -shape * (Math.expm1(t) - t) - logX - logNormalizer;
  }

  @Override
  public double cdf(double x) {
    if (x <= 0) {
      return 0;
    }
    double logZ = logOfGamma(x);
    if (logZ < TINY_LOG) {
      return q > 0 ? Math.exp(logLowerTail(logZ)) : -Math.expm1(logLowerTail(logZ));
    }
    double z = toGamma(x);
    return q > 0 ? Gamma.lowerTail(shape, z) : Math.exp(Gamma.logUpperTail(shape, z));
  }

  @Override
  public double logSurvival(double x) {
    if (x <= 0) {
      return 0;
    }
    double logZ = logOfGamma(x);
    if (logZ < TINY_LOG) {
      return q > 0 ? Math.log1p(-Math.exp(logLowerTail(logZ))) : logLowerTail(logZ);
    }
    return q > 0
        ? Gamma.logUpperTail(shape, toGamma(x))
        : Math.log(Gamma.lowerTail(shape, toGamma(x)));
  }

  @Override
  public double sample(RandomStream random) {
    // Gamma(k) is Gamma(k + 1) times U^(1/k), taken in logs so that a small k cannot underflow.
    double logGamma = Math.log(random.gamma(shape + 1) / shape) - random.exponential() / shape;
    return Math.exp(logScale + sigma / q * logGamma);
  }

  private double logOfGamma(double x) {
    return Math.log(shape) + q * (Math.log(x) - logScale) / sigma;
  }

  /** The first term of the series, which is exact for so small a gamma variable. */
  private double logLowerTail(double logZ) {
    return shape * logZ - LogGamma.value(shape + 1);
  }

  private double toGamma(double x) {
    return Math.min(1e300, shape * Math.exp(q * (Math.log(x) - logScale) / sigma));
  }

  private double logMoment(int order) {
    double r = order * sigma / q;
    return shape + r <= 0
        ? Double.POSITIVE_INFINITY
        : order * logScale
            + (shape + r - 0.5) * Math.log1p(r / shape)
            - r
            + stirlingError(shape + r)
            - stirlingError(shape);
  }

  /** The log of the gamma function minus Stirling's formula for it. */
  static double stirlingError(double k) {
    return k > 100
        ? (1 - 1 / (30 * k * k)) / (12 * k)
        : LogGamma.value(k) - (k - 0.5) * Math.log(k) + k + StandardNormal.logDensity(0);
  }
}
