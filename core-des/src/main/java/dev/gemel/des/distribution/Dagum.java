package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/** Burr's type III, the reciprocal of a variable of type XII. */
record Dagum(Burr reciprocal) implements Distribution {
  @Override
  public double mean() {
    return Math.exp(reciprocal.logMoment(-1));
  }

  @Override
  public double variance() {
    return QuadratureMoments.variance(reciprocal.logMoment(-1), reciprocal.logMoment(-2));
  }

  @Override
  public double logDensity(double x) {
    return x <= 0 ? Double.NEGATIVE_INFINITY : reciprocal.logDensity(1 / x) - 2 * Math.log(x);
  }

  @Override
  public double cdf(double x) {
    return x <= 0 ? 0 : Math.exp(reciprocal.logSurvival(1 / x));
  }

  @Override
  public double logSurvival(double x) {
    return x <= 0 ? 0 : logComplement(reciprocal.logSurvival(1 / x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return 1 / reciprocal.inverseLogSurvival(logComplement(logSurvival));
  }

  @Override
  public double sample(RandomStream random) {
    return 1 / reciprocal.sample(random);
  }

  private static double logComplement(double log) {
    return log > -0.7 ? Math.log(-Math.expm1(log)) : Math.log1p(-Math.exp(log));
  }
}
