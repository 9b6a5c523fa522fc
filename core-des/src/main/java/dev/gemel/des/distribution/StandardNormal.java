package dev.gemel.des.distribution;

import dev.gemel.des.internal.Internal;
import org.apache.commons.numbers.gamma.Erfc;
import org.apache.commons.numbers.gamma.Erfcx;
import org.apache.commons.numbers.gamma.InverseErfc;

/** The normal distribution with mean 0 and variance 1. */
@Internal
public final class StandardNormal {
  static final Distribution DISTRIBUTION = new Normal(0, 1);

  private static final double ROOT_HALF = Math.sqrt(0.5);
  private static final double LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

  private static final int TABLE_LIMIT = 8;
  private static final int NODES_PER_UNIT = 128;

  /** The CDF and the density at each node from -TABLE_LIMIT to TABLE_LIMIT. */
  private static final double[] TABLE = new double[2 * (2 * TABLE_LIMIT * NODES_PER_UNIT + 1)];

  static {
    for (int node = 0; 2 * node < TABLE.length; node++) {
      double x = (double) node / NODES_PER_UNIT - TABLE_LIMIT;
      TABLE[2 * node] = exactCdf(x);
      TABLE[2 * node + 1] = Math.exp(logDensity(x));
    }
  }

  private StandardNormal() {}

  public static double logDensity(double z) {
    return -0.5 * z * z - LOG_ROOT_TWO_PI;
  }

  /**
   * Within the table it is the Taylor series about the nearest node, whose terms are Hermite
   * polynomials times the density. That is as exact as erfc, and several times faster.
   */
  public static double cdf(double z) {
    if (!(Math.abs(z) < TABLE_LIMIT)) {
      return exactCdf(z);
    }
    int node = (int) ((z + TABLE_LIMIT) * NODES_PER_UNIT + 0.5);
    double x = (double) node / NODES_PER_UNIT - TABLE_LIMIT;
    double h = z - x;
    double square = x * x;
    double c2 = (square - 1) * (1.0 / 6);
    double c3 = x * (3 - square) * (1.0 / 24);
    double c4 = (square * (square - 6) + 3) * (1.0 / 120);
    double last = h * x * (square * (square - 10) + 15) * (1.0 / 720);
    double series = 1 + h * (-x / 2 + h * (c2 + h * (c3 + h * (c4 - last))));
    return TABLE[2 * node] + TABLE[2 * node + 1] * h * series;
  }

  private static double exactCdf(double z) {
    return 0.5 * Erfc.value(-z * ROOT_HALF);
  }

  /** The log of the CDF, accurate where the CDF itself underflows. */
  public static double logCdf(double z) {
    if (z > 0) {
      return Math.log1p(-cdf(-z));
    }
    if (z > -TABLE_LIMIT) {
      return Math.log(cdf(z));
    }
    return Math.log(0.5 * Erfcx.value(-z * ROOT_HALF)) - 0.5 * z * z;
  }

  public static double quantile(double p) {
    return -InverseErfc.value(2 * p) / ROOT_HALF;
  }
}
