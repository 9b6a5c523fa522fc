package dev.gemel.des.distribution;

import dev.gemel.des.internal.Internal;

/**
 * A mixture of lognormals, which can take almost any shape: several modes, a spike near zero. Its
 * parts share one logarithm of each value, which makes it faster than a general mixture.
 */
@Internal
public final class LognormalMixture extends Mixture {
  private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

  /** Sums below this are redone in logs, so that the tails do not underflow. */
  private static final double TINY = 1e-280;

  private final Lognormal[] parts;

  /** The weights need not sum to 1. */
  public LognormalMixture(double[] weights, Lognormal... parts) {
    super(weights, parts);
    this.parts = parts.clone();
  }

  @Override
  public double logDensity(double x) {
    if (x <= 0) {
      return Double.NEGATIVE_INFINITY;
    }
    double logX = Math.log(x);
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      double z = (logX - parts[i].mu()) / parts[i].sigma();
      sum += weights[i] / parts[i].sigma() * Math.exp(-0.5 * z * z);
    }
    return sum > TINY ? Math.log(sum / ROOT_TWO_PI) - logX : super.logDensity(x);
  }

  @Override
  public double cdf(double x) {
    return x <= 0 ? 0 : tail(x, 1);
  }

  @Override
  public double logSurvival(double x) {
    if (x <= 0) {
      return 0;
    }
    double survival = tail(x, -1);
    return survival > TINY ? Math.log(survival) : super.logSurvival(x);
  }

  @Override
  public double logProbability(double low, double high) {
    if (!(low > 0 && high > low)) {
      return super.logProbability(low, high);
    }
    double logLow = Math.log(low);
    double logHigh = Math.log(high);
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      // Each part is taken from its nearer tail, where a difference does not cancel.
      double slope = (logLow < parts[i].mu() ? 1 : -1) / parts[i].sigma();
      sum +=
          weights[i]
              * Math.abs(
                  StandardNormal.cdf(slope * (logHigh - parts[i].mu()))
                      - StandardNormal.cdf(slope * (logLow - parts[i].mu())));
    }
    return sum > TINY ? Math.log(sum) : super.logProbability(low, high);
  }

  private double tail(double x, int side) {
    double logX = Math.log(x);
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      sum += weights[i] * StandardNormal.cdf(side * (logX - parts[i].mu()) / parts[i].sigma());
    }
    return Math.min(1, sum);
  }
}
