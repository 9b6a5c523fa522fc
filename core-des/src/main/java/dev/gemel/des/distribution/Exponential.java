package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** The memoryless distribution. */
public record Exponential(double mean) implements Distribution {
  public Exponential {
    Require.positive("mean", mean);
  }

  @Override
  public double variance() {
    return mean * mean;
  }

  @Override
  public double logDensity(double x) {
    return x < 0 ? Double.NEGATIVE_INFINITY : -x / mean - Math.log(mean);
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : -x / mean;
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return -mean * logSurvival;
  }

  @Override
  public double sample(RandomStream random) {
    return mean * random.exponential();
  }

  @Override
  public double sampleRemaining(double elapsed, RandomStream random) {
    return sample(random);
  }
}
