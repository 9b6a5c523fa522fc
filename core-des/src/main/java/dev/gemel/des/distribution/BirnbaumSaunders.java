package dev.gemel.des.distribution;

/** The fatigue-life distribution, whose median is {@code scale}. */
final class BirnbaumSaunders extends Transformed {
  private final double shape;
  private final double scale;

  BirnbaumSaunders(double shape, double scale) {
    super(StandardNormal.DISTRIBUTION);
    this.shape = shape;
    this.scale = scale;
  }

  @Override
  public double mean() {
    return scale * (1 + shape * shape / 2);
  }

  @Override
  public double variance() {
    return Math.pow(shape * scale, 2) * (1 + 1.25 * shape * shape);
  }

  @Override
  double fromBase(double z) {
    return scale * Math.exp(2 * Johnson.asinh(shape * z / 2));
  }

  @Override
  double toBase(double x) {
    return (x - scale) / (shape * Math.sqrt(x) * Math.sqrt(scale));
  }

  @Override
  double logSlope(double x) {
    return Math.log((x + scale) / x / (2 * shape * Math.sqrt(x) * Math.sqrt(scale)));
  }
}
