package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** A distribution conditioned on a value above 0. */
final class TruncatedAtZero implements Distribution {
  private final Distribution base;
  private final double logKept;

  TruncatedAtZero(Distribution base) {
    this.base = base;
    logKept = base.logSurvival(0);
    Require.positive("the chance of a value above 0", Math.exp(logKept));
  }

  @Override
  public double mean() {
    return Double.isFinite(base.mean()) ? QuadratureMoments.mean(this) : Double.POSITIVE_INFINITY;
  }

  @Override
  public double variance() {
    return Double.isFinite(base.variance())
        ? QuadratureMoments.variance(this)
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double max() {
    return base.max();
  }

  @Override
  public double logDensity(double x) {
    return x < 0 ? Double.NEGATIVE_INFINITY : base.logDensity(x) - logKept;
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : base.logSurvival(x) - logKept;
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return Math.max(0, base.inverseLogSurvival(logSurvival + logKept));
  }

  @Override
  public double sample(RandomStream random) {
    return base.sampleRemaining(0, random);
  }
}
