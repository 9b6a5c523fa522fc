package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** Always the same value. Its density is taken as 1 there. */
public record Constant(double value) implements Distribution {
  public Constant {
    Require.finite("the value", value);
  }

  @Override
  public double mean() {
    return value;
  }

  @Override
  public double variance() {
    return 0;
  }

  @Override
  public double min() {
    return value;
  }

  @Override
  public double max() {
    return value;
  }

  @Override
  public double logDensity(double x) {
    return x == value ? 0 : Double.NEGATIVE_INFINITY;
  }

  @Override
  public double cdf(double x) {
    return x < value ? 0 : 1;
  }

  @Override
  public double logSurvival(double x) {
    return x < value ? 0 : Double.NEGATIVE_INFINITY;
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return value;
  }

  @Override
  public double sample(RandomStream random) {
    return value;
  }
}
