package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;

/**
 * A distribution that is sampled by inversion, from one uniform number or from its mirror image.
 */
record InversionSampled(Distribution base, boolean mirrored) implements Distribution {
  @Override
  public double sample(RandomStream random) {
    double uniform = random.uniform();
    return base.quantile(mirrored ? 1 - uniform : uniform);
  }

  @Override
  public double sampleRemaining(double elapsed, RandomStream random) {
    double uniform = random.uniform();
    double survival = elapsed == 0 ? 0 : logSurvival(elapsed);
    return survival == Double.NEGATIVE_INFINITY
        ? 0
        : Math.max(
            0, inverseLogSurvival(survival + Math.log(mirrored ? uniform : 1 - uniform)) - elapsed);
  }

  @Override
  public double mean() {
    return base.mean();
  }

  @Override
  public double variance() {
    return base.variance();
  }

  @Override
  public double min() {
    return base.min();
  }

  @Override
  public double max() {
    return base.max();
  }

  @Override
  public double logDensity(double x) {
    return base.logDensity(x);
  }

  @Override
  public double cdf(double x) {
    return base.cdf(x);
  }

  @Override
  public double logSurvival(double x) {
    return base.logSurvival(x);
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return base.inverseLogSurvival(logSurvival);
  }
}
