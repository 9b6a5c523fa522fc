package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** The time that a Brownian motion with drift takes to reach a level. */
record InverseGaussian(double mean, double sd) implements Distribution {
  @Override
  public double variance() {
    return sd * sd;
  }

  @Override
  public double logDensity(double x) {
    return x <= 0
        ? Double.NEGATIVE_INFINITY
        : StandardNormal.logDensity(score(x, -1)) + 1.5 * Math.log(mean / x) - Math.log(sd);
  }

  @Override
  public double cdf(double x) {
    return x <= 0 ? 0 : Math.min(1, StandardNormal.cdf(score(x, -1)) + Math.exp(logReflected(x)));
  }

  @Override
  public double logSurvival(double x) {
    if (x <= 0) {
      return 0;
    }
    double direct = StandardNormal.logCdf(-score(x, -1));
    return direct == Double.NEGATIVE_INFINITY
        ? direct
        : direct + Math.log(-Math.expm1(Math.min(0, logReflected(x) - direct)));
  }

  /** By the method of Michael, Schucany and Haas (1976). */
  @Override
  public double sample(RandomStream random) {
    double half = Math.pow(random.normal() * sd / mean, 2) / 2;
    double ratio = 1 + half + Math.sqrt(half * (2 + half));
    return random.uniform() * (1 + ratio) <= ratio ? mean / ratio : mean * ratio;
  }

  private double score(double x, int sign) {
    double root = Math.sqrt(x / mean);
    return mean / sd * (root + sign / root);
  }

  private double logReflected(double x) {
    return 2 * (mean / sd) * (mean / sd) + StandardNormal.logCdf(-score(x, 1));
  }
}
