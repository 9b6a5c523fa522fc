package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** An increasing function of a variable from a base distribution. */
abstract class Transformed implements Distribution {
  final Distribution base;

  Transformed(Distribution base) {
    this.base = base;
  }

  abstract double fromBase(double z);

  /** The inverse of {@link #fromBase}, for values between the bounds. */
  abstract double toBase(double x);

  /** The log of the derivative of {@link #toBase}. */
  abstract double logSlope(double x);

  @Override
  public double mean() {
    return QuadratureMoments.mean(this);
  }

  @Override
  public double variance() {
    return QuadratureMoments.variance(this);
  }

  @Override
  public double logDensity(double x) {
    return x <= min() || x >= max()
        ? Double.NEGATIVE_INFINITY
        : base.logDensity(toBase(x)) + logSlope(x);
  }

  @Override
  public double cdf(double x) {
    return x <= min() ? 0 : x >= max() ? 1 : base.cdf(toBase(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= min() ? 0 : x >= max() ? Double.NEGATIVE_INFINITY : base.logSurvival(toBase(x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return fromBase(base.inverseLogSurvival(logSurvival));
  }

  @Override
  public double sample(RandomStream random) {
    return fromBase(base.sample(random));
  }
}
