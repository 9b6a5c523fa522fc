package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.numbers.gamma.LogBeta;
import org.apache.commons.numbers.gamma.RegularizedBeta;
import org.apache.commons.statistics.distribution.PoissonDistribution;

/** A Poisson count whose rate is gamma with this shape, which need not be a whole number. */
record NegativeBinomial(double mean, double shape) implements Distribution {
  @Override
  public double variance() {
    return mean + mean * mean / shape;
  }

  @Override
  public double logDensity(double x) {
    if (x < 0 || x != Math.rint(x)) {
      return Double.NEGATIVE_INFINITY;
    }
    double logZero = -shape * Math.log1p(mean / shape);
    return x == 0
        ? logZero
        : logZero - x * Math.log1p(shape / mean) - Math.log(x) - LogBeta.value(x, shape);
  }

  @Override
  public double cdf(double x) {
    return -Math.expm1(logSurvival(x));
  }

  @Override
  public double logSurvival(double x) {
    return x < 0
        ? 0
        : Math.log(
            RegularizedBeta.value(
                mean / (mean + shape), Math.floor(Math.min(x, 1e300)) + 1, shape));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return Math.rint(Inversion.solve(this, logSurvival));
  }

  @Override
  public double sample(RandomStream random) {
    double rate = mean / shape * random.gamma(shape);
    return rate > 0 ? PoissonDistribution.of(rate).createSampler(random.source()).sample() : 0;
  }
}
