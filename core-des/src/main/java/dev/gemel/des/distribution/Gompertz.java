package dev.gemel.des.distribution;

/**
 * A lifetime whose hazard starts at {@code shape / scale} and grows e-fold in each {@code scale}.
 */
final class Gompertz extends Transformed {
  private final double scale;

  Gompertz(double shape, double scale) {
    super(new Exponential(1 / shape));
    this.scale = scale;
  }

  @Override
  double fromBase(double z) {
    return scale * Math.log1p(z);
  }

  @Override
  double toBase(double x) {
    return Math.expm1(x / scale);
  }

  @Override
  double logSlope(double x) {
    return x / scale - Math.log(scale);
  }
}
