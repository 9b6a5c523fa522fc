package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;

/** A duration whose logarithm is normal with mean {@code mu} and deviation {@code sigma}. */
public record Lognormal(double mu, double sigma) implements Distribution {
  public Lognormal {
    Require.positive("exp(mu)", Math.exp(mu));
    Require.positive("sigma", sigma);
  }

  /** By the mean and standard deviation of the duration itself. */
  public static Lognormal withMean(double mean, double sd) {
    Require.positive("mean", mean);
    Require.positive("sd", sd);
    double variance = Math.log1p(sd / mean * (sd / mean));
    return new Lognormal(Math.log(mean) - variance / 2, Math.sqrt(variance));
  }

  @Override
  public double mean() {
    return Math.exp(mu + sigma * sigma / 2);
  }

  @Override
  public double variance() {
    return mean() * mean() * Math.expm1(sigma * sigma);
  }

  @Override
  public double logDensity(double x) {
    return x <= 0
        ? Double.NEGATIVE_INFINITY
        : StandardNormal.logDensity(score(x)) - Math.log(sigma * x);
  }

  @Override
  public double cdf(double x) {
    return x <= 0 ? 0 : StandardNormal.cdf(score(x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : StandardNormal.logCdf(-score(x));
  }

  @Override
  public double sample(RandomStream random) {
    return Math.exp(mu + sigma * random.normal());
  }

  private double score(double x) {
    return (Math.log(x) - mu) / sigma;
  }
}
