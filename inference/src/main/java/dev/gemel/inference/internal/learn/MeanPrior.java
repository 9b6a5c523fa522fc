package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Lognormal;

/** A prior for an input's mean: a lognormal with this mean and standard deviation. */
public record MeanPrior(double mean, double sd) {
  public MeanPrior {
    if (!(mean > 0 && sd > 0) || Double.isInfinite(mean + sd)) {
      throw new IllegalArgumentException(
          "a prior needs a mean and an sd above 0, not " + mean + " and " + sd);
    }
  }

  public Lognormal distribution() {
    return Lognormal.withMean(mean, sd);
  }
}
