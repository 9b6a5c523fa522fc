package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** Every value from {@code min} to {@code max} is equally likely. */
public record Uniform(double min, double max) implements Distribution {
  public Uniform {
    Require.range(min, max);
  }

  @Override
  public double mean() {
    return (min + max) / 2;
  }

  @Override
  public double variance() {
    return (max - min) * (max - min) / 12;
  }

  @Override
  public double logDensity(double x) {
    return x < min || x > max ? Double.NEGATIVE_INFINITY : -Math.log(max - min);
  }

  @Override
  public double cdf(double x) {
    return Math.max(0, Math.min(1, (x - min) / (max - min)));
  }

  @Override
  public double logSurvival(double x) {
    return Math.log1p(-cdf(x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return max - (max - min) * Math.exp(logSurvival);
  }

  @Override
  public double sample(RandomStream random) {
    return min + (max - min) * random.uniform();
  }
}
