package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;

/** A continuous distribution of Commons Statistics, with an upper tail that does not underflow. */
class CommonsContinuous implements Distribution {
  private static final double TINY = 1e-290;

  private final ContinuousDistribution law;

  CommonsContinuous(ContinuousDistribution law) {
    this.law = law;
  }

  @Override
  public double mean() {
    double mean = law.getMean();
    return Double.isNaN(mean) && Double.isFinite(min()) ? Double.POSITIVE_INFINITY : mean;
  }

  @Override
  public double variance() {
    double variance = law.getVariance();
    return Double.isNaN(variance) ? Double.POSITIVE_INFINITY : variance;
  }

  @Override
  public double min() {
    return law.getSupportLowerBound();
  }

  @Override
  public double max() {
    return law.getSupportUpperBound();
  }

  @Override
  public double logDensity(double x) {
    return law.logDensity(x);
  }

  @Override
  public double cdf(double x) {
    return law.cumulativeProbability(x);
  }

  @Override
  public double logSurvival(double x) {
    double survival = law.survivalProbability(x);
    if (survival > TINY || x >= max()) {
      return Math.log(survival);
    }
    // This far out, the tail is the density over its rate of decay (Mills's ratio).
    double step = 1e-6 * Math.min(Math.abs(x), max() - x);
    double decay = (logDensity(x - step) - logDensity(x + step)) / (2 * step);
    return decay > 0 && Double.isFinite(decay)
        ? logDensity(x) - Math.log(decay)
        : Math.log(survival);
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    if (logSurvival > -0.5) {
      return law.inverseCumulativeProbability(-Math.expm1(Math.min(0, logSurvival)));
    }
    return Math.exp(logSurvival) > TINY || logSurvival == Double.NEGATIVE_INFINITY
        ? law.inverseSurvivalProbability(Math.exp(logSurvival))
        : Inversion.solve(this, logSurvival);
  }

  @Override
  public double sample(RandomStream random) {
    return law.createSampler(random.source()).sample();
  }
}
