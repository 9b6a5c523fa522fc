package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.StandardNormal;

/**
 * The chances of spells under a mixture of lognormals, from the logs of their lengths. Learning
 * spends most of its time here. A part adds nothing beyond eight deviations, which is far below the
 * chance that {@link Likelihood} gives a stray value.
 */
final class LognormalParts {
  private static final double REACH = 8;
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

  /** The density of the log of a duration. */
  double density(double log) {
    double sum = 0;
    for (int part = 0; part < shares.length; part++) {
      double z = (log - centres[part]) * slopes[part];
      if (Math.abs(z) < REACH) {
        sum += shares[part] * slopes[part] * Math.exp(-0.5 * z * z);
      }
    }
    return sum * (1 / ROOT_TWO_PI);
  }

  /** The chance that its log lies between two, which may be infinite. */
  double chance(double low, double high) {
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
    return z <= -REACH ? 0 : z >= REACH ? 1 : StandardNormal.cdf(z);
  }
}
