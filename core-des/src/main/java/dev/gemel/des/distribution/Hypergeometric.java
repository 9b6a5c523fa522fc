package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.HypergeometricDistribution;

/**
 * Successes in draws without replacement. Commons sums a tail from the end of the support, which
 * may be millions of terms away, so here it is summed outwards until the terms vanish.
 */
final class Hypergeometric extends CommonsDiscrete {
  private final HypergeometricDistribution law;

  Hypergeometric(HypergeometricDistribution law) {
    super(law);
    this.law = law;
  }

  @Override
  public double cdf(double x) {
    double k = Math.floor(x);
    return k < mean() ? Math.exp(logTail(k, -1)) : -Math.expm1(logTail(k + 1, 1));
  }

  @Override
  public double logSurvival(double x) {
    double k = Math.floor(x);
    return k < mean() ? Math.log1p(-Math.exp(logTail(k, -1))) : logTail(k + 1, 1);
  }

  /** The least count whose survival is at most this, by bisection. */
  @Override
  public double inverseLogSurvival(double logSurvival) {
    double low = min();
    double high = law.getSupportUpperBound();
    while (low < high) {
      double middle = Math.floor((low + high) / 2);
      if (logSurvival(middle) <= logSurvival) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  @Override
  public double sample(RandomStream random) {
    return quantile(random.source().nextDouble());
  }

  /** The log of the chance of {@code from} and all beyond it, in the direction of {@code step}. */
  private double logTail(double from, int step) {
    if (!(from >= min() && from <= max())) {
      return Double.NEGATIVE_INFINITY;
    }
    double sum = 0;
    double term = 1;
    for (double k = from; term > 1e-17 * sum; k += step) {
      sum += term;
      term *= step > 0 ? ratio(k) : 1 / ratio(k - 1);
    }
    return Math.min(0, logDensity(from) + Math.log(sum));
  }

  /** P(k + 1) / P(k), which is 0 at the upper end and infinite below the lower one. */
  private double ratio(double k) {
    double successes = law.getNumberOfSuccesses();
    double draws = law.getSampleSize();
    return (successes - k)
        * (draws - k)
        / ((k + 1) * (law.getPopulationSize() - successes - draws + k + 1));
  }
}
