package dev.gemel.des.distribution;

import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The normal distribution with mean 0 and variance 1. */
public final class StandardNormal {
  static final Distribution DISTRIBUTION = new Normal(0, 1);

  private static final double ROOT_HALF = Math.sqrt(0.5);
  private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  private StandardNormal() {}

  public static double logDensity(double z) {
    return -0.5 * z * z - LOG_ROOT_TWO_PI;
  }

  public static double cdf(double z) {
    return 0.5 * Erfc.value(-z * ROOT_HALF);
  }

  /** The log of the CDF, accurate where the CDF itself underflows. */
  public static double logCdf(double z) {
    if (z > 0) {
      return Math.log1p(-cdf(-z));
    }
    return Math.log(0.5 * Erfcx.value(-z * ROOT_HALF)) - 0.5 * z * z;
  }

  public static double quantile(double p) {
    return -InverseErfc.value(2 * p) / ROOT_HALF;
  }
}
