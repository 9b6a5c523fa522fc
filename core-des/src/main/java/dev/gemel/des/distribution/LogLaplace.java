package dev.gemel.des.distribution;

import org.apache.commons.statistics.distribution.LaplaceDistribution;

/** A duration whose logarithm is Laplace: two power laws that meet at the median, {@code scale}. */
final class LogLaplace extends Transformed {
  private final double shape;
  private final double scale;

  LogLaplace(double shape, double scale) {
    super(new CommonsContinuous(LaplaceDistribution.of(Math.log(scale), 1 / shape)));
    this.shape = shape;
    this.scale = scale;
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
  double fromBase(double z) {
    return Math.exp(z);
  }

  @Override
  double toBase(double x) {
    return Math.log(x);
  }

  @Override
  double logSlope(double x) {
    return -Math.log(x);
  }

  private double logMoment(int order) {
    return order >= shape
        ? Double.POSITIVE_INFINITY
        : order * Math.log(scale) - Math.log1p(-Math.pow(order / shape, 2));
  }
}
