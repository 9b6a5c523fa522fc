package dev.gemel.inference.internal.pattern;

import org.apache.commons.numbers.gamma.LogGamma;

/** A Poisson count whose rate has a gamma distribution. */
public final class GammaPoisson {
  private GammaPoisson() {}

  /** The log probability of a count, without the terms that depend on the data alone. */
  public static double logPredictive(double shape, double rate, double count, double exposure) {
    return (count == 0 ? 0 : LogGamma.value(shape + count) - LogGamma.value(shape))
        + shape * Math.log(rate)
        - (shape + count) * Math.log(rate + exposure);
  }
}
