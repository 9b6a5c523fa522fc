package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.StandardNormal;

/**
 * The likelihood of durations under a mixture of lognormals, from their logs. A component's
 * probability is cut off beyond eight standard deviations, where it is far below the floor that
 * {@link DurationLikelihood} puts under every observation.
 */
final class LognormalParts {
  private static final double MAX_DEVIATIONS = 8;
  private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

  private final double[] shares;
  private final double[] centres;
  private final double[] slopes;

  /** The family is the lognormal or the mixture. */
  LognormalParts(LearnedFamily family, double[] parameters) {
    shares = new double[family.locations];
    centres = new double[shares.length];
    slopes = new double[shares.length];
    double total = 0;
    for (int part = 0; part < shares.length; part++) {
      shares[part] = family.weight(parameters, part);
      centres[part] = parameters[part];
      slopes[part] = 1 / family.spread(parameters, part);
      total += shares[part];
    }
    for (int part = 0; part < shares.length; part++) {
      shares[part] /= total;
    }
  }

  /** The log density of the log of each of some durations. */
  double[] logDensities(double[] logs) {
    double[] out = new double[logs.length];
    if (shares.length == 1) {
      double peak = Math.log(slopes[0] / ROOT_TWO_PI);
      for (int i = 0; i < out.length; i++) {
        double z = (logs[i] - centres[0]) * slopes[0];
        out[i] = peak - z * z / 2;
      }
      return out;
    }
    for (int i = 0; i < out.length; i++) {
      double density = 0;
      for (int part = 0; part < shares.length; part++) {
        double z = (logs[i] - centres[part]) * slopes[part];
        density += shares[part] * slopes[part] * Math.exp(-z * z / 2);
      }
      out[i] = Math.log(density / ROOT_TWO_PI);
    }
    return out;
  }

  /** The probability that the log duration lies between two bounds, which may be infinite. */
  double probability(double low, double high) {
    double sum = 0;
    for (int part = 0; part < shares.length; part++) {
      // From the nearer tail, where a difference keeps its digits.
      double slope = low < centres[part] ? slopes[part] : -slopes[part];
      sum +=
          shares[part]
              * Math.abs(cdf(slope * (high - centres[part])) - cdf(slope * (low - centres[part])));
    }
    return sum;
  }

  private static double cdf(double z) {
    return z <= -MAX_DEVIATIONS ? 0 : z >= MAX_DEVIATIONS ? 1 : StandardNormal.cdf(z);
  }
}
