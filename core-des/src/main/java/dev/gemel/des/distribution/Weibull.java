package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.LogGamma;

/** The Weibull distribution: its hazard falls for a shape below 1 and rises for one above. */
public record Weibull(double shape, double scale) implements Distribution {
  public Weibull {
    Require.positive("shape", shape);
    Require.positive("scale", scale);
  }

  public static Weibull withMean(double shape, double mean) {
    return new Weibull(shape, mean / meanOverScale(shape));
  }

  private static double meanOverScale(double shape) {
    return Math.exp(LogGamma.value(1 + 1 / shape));
  }

  @Override
  public double mean() {
    return scale * meanOverScale(shape);
  }

  @Override
  public double variance() {
    return scale
        * scale
        * QuadratureMoments.variance(LogGamma.value(1 + 1 / shape), LogGamma.value(1 + 2 / shape));
  }

  @Override
  public double logDensity(double x) {
    if (x < 0) {
      return Double.NEGATIVE_INFINITY;
    }
    double logZ = Math.log(Math.max(x / scale, Double.MIN_VALUE));
    return Math.log(shape / scale) + (shape - 1) * logZ - Math.exp(shape * logZ);
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : -Math.pow(x / scale, shape);
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return scale * Math.pow(-logSurvival, 1 / shape);
  }

  @Override
  public double sample(RandomStream random) {
    return inverseLogSurvival(-random.exponential());
  }

  @Override
  public double sampleRemaining(double elapsed, RandomStream random) {
    double logSurvival = logSurvival(elapsed);
    return logSurvival == Double.NEGATIVE_INFINITY
        ? 0
        : Math.max(0, inverseLogSurvival(logSurvival - random.exponential()) - elapsed);
  }
}
