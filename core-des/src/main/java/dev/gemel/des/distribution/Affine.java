package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** A variable times {@code factor}, plus {@code shift}. */
sealed class Affine implements Distribution permits InversionSampled {
  private final Distribution base;
  private final double shift;
  private final double factor;
  private final double logFactor;

  Affine(Distribution base, double shift, double factor) {
    Require.finite("the shift", shift);
    Require.positive("the scale", factor);
    this.base = base;
    this.shift = shift;
    this.factor = factor;
    logFactor = Math.log(factor);
  }

  @Override
  public double mean() {
    return shift + factor * base.mean();
  }

  @Override
  public double variance() {
    return factor * factor * base.variance();
  }

  @Override
  public double min() {
    return shift + factor * base.min();
  }

  @Override
  public double max() {
    return shift + factor * base.max();
  }

  @Override
  public double logDensity(double x) {
    return base.logDensity((x - shift) / factor) - logFactor;
  }

  @Override
  public double cdf(double x) {
    return base.cdf((x - shift) / factor);
  }

  @Override
  public double logSurvival(double x) {
    return base.logSurvival((x - shift) / factor);
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return shift + factor * base.inverseLogSurvival(logSurvival);
  }

  @Override
  public double sample(RandomStream random) {
    return shift + factor * base.sample(random);
  }
}
