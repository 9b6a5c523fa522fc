package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.DiscreteDistribution;

/** A discrete distribution of Commons Statistics. */
sealed class CommonsDiscrete implements Distribution permits Hypergeometric {
  private final DiscreteDistribution law;

  CommonsDiscrete(DiscreteDistribution law) {
    this.law = law;
  }

  @Override
  public double mean() {
    return law.getMean();
  }

  @Override
  public double variance() {
    return law.getVariance();
  }

  @Override
  public double min() {
    return law.getSupportLowerBound();
  }

  @Override
  public double max() {
    int max = law.getSupportUpperBound();
    return max == Integer.MAX_VALUE ? Double.POSITIVE_INFINITY : max;
  }

  @Override
  public double logDensity(double x) {
    return x == (int) x ? law.logProbability((int) x) : Double.NEGATIVE_INFINITY;
  }

  @Override
  public double cdf(double x) {
    return law.cumulativeProbability((int) Math.floor(x));
  }

  @Override
  public double logSurvival(double x) {
    return Math.log(law.survivalProbability((int) Math.floor(x)));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return law.inverseSurvivalProbability(Math.exp(Math.min(0, logSurvival)));
  }

  @Override
  public double sample(RandomStream random) {
    return law.createSampler(random.source()).sample();
  }
}
