package dev.gemel.des.distribution;

/** Johnson's (1949) curves: {@code gamma + delta * g(x)} is standard normal. */
final class Johnson {
  private Johnson() {}

  /** With {@code g} the log odds of x between 0 and 1. */
  static Distribution bounded(double gamma, double delta) {
    return new Transformed(StandardNormal.DISTRIBUTION) {
      @Override
      public double max() {
        return 1;
      }

      @Override
      double fromBase(double z) {
        return 1 / (1 + Math.exp((gamma - z) / delta));
      }

      @Override
      double toBase(double x) {
        return gamma + delta * Math.log(x / (1 - x));
      }

      @Override
      double logSlope(double x) {
        return Math.log(delta / (x * (1 - x)));
      }
    };
  }

  /** With {@code g} the inverse hyperbolic sine. */
  static Distribution unbounded(double gamma, double delta) {
    return new Transformed(StandardNormal.DISTRIBUTION) {
      @Override
      public double mean() {
        return -Math.exp(0.5 / (delta * delta)) * Math.sinh(gamma / delta);
      }

      @Override
      public double variance() {
        double excess = Math.expm1(1 / (delta * delta));
        return excess * ((1 + excess) * Math.cosh(2 * gamma / delta) + 1) / 2;
      }

      @Override
      public double min() {
        return Double.NEGATIVE_INFINITY;
      }

      @Override
      double fromBase(double z) {
        return Math.sinh((z - gamma) / delta);
      }

      @Override
      double toBase(double x) {
        return gamma + delta * asinh(x);
      }

      @Override
      double logSlope(double x) {
        return Math.log(delta / Math.sqrt(1 + x * x));
      }
    };
  }

  static double asinh(double x) {
    double size = Math.abs(x);
    return Math.copySign(
        size > 1e8 ? Math.log(2 * size) : Math.log1p(size + x * x / (1 + Math.sqrt(1 + x * x))), x);
  }
}
