package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** The normal distribution. */
record Normal(double mean, double sd) implements Distribution {
  @Override
  public double variance() {
    return sd * sd;
  }

  @Override
  public double min() {
    return Double.NEGATIVE_INFINITY;
  }

  @Override
  public double logDensity(double x) {
    return StandardNormal.logDensity((x - mean) / sd) - (sd == 1 ? 0 : Math.log(sd));
  }

  @Override
  public double cdf(double x) {
    return StandardNormal.cdf((x - mean) / sd);
  }

  @Override
  public double logSurvival(double x) {
    return StandardNormal.logCdf((mean - x) / sd);
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    if (logSurvival < -700 && Double.isFinite(logSurvival)) {
      return Inversion.solve(this, logSurvival);
    }
    return logSurvival > -0.5
        ? mean + sd * StandardNormal.quantile(-Math.expm1(logSurvival))
        : mean - sd * StandardNormal.quantile(Math.exp(logSurvival));
  }

  @Override
  public double sample(RandomStream random) {
    return mean + sd * random.normal();
  }
}
