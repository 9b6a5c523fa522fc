package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.StandardNormal;

/**
 * The likelihood of durations under a mixture of lognormals, from their logs. A component is only
 * approximate beyond eight standard deviations, where it is far below the floor that {@link
 * DurationLikelihood} puts under every observation.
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
    for (int part = 0; part < shares.length; part++) {
      addBell(logs, centres[part], slopes[part], shares[part] * slopes[part] / ROOT_TWO_PI, out);
    }
    for (int i = 0; i < out.length; i++) {
      out[i] = Math.log(out[i]);
    }
    return out;
  }

  /**
   * Takes exp(-z²/2) as the 256th power of a Taylor series, which the JIT compiler can vectorise,
   * so young twins learn twice as fast as with {@link Math#exp}. It is right to 3 parts in 10^8 up
   * to eight deviations, and stays below 10^-27 beyond twelve.
   */
  private static void addBell(
      double[] at, double centre, double slope, double peak, double[] sums) {
    for (int i = 0; i < at.length; i++) {
      double z = (at[i] - centre) * slope;
      double t = Math.min(z * z, 144) * (1.0 / 512);
      double tail = 1.0 / 24 - t * (1.0 / 120 - t * (1.0 / 720));
      double root = 1 - t * (1 - t * (0.5 - t * (1.0 / 6 - t * tail)));
      sums[i] += peak * toThe16th(toThe16th(root));
    }
  }

  private static double toThe16th(double x) {
    double fourth = x * x * (x * x);
    return fourth * fourth * (fourth * fourth);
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
