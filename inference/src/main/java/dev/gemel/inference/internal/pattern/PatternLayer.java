package dev.gemel.inference.internal.pattern;

import org.apache.commons.numbers.gamma.LogGamma;

/**
 * One factor for each class of slots, shrunk toward 1 by a gamma prior whose strength maximises the
 * marginal likelihood (empirical Bayes; Clayton and Kaldor, 1987). If no strength is clearly more
 * likely than factors of 1, the layer is flat.
 *
 * <p>Daily counts are overdispersed, so each is weighted as a negative binomial count would be, and
 * is winsorised at three standard deviations.
 */
final class PatternLayer {
  private static final double MAX_DEVIATIONS = 3;

  /** The variance between days that is assumed while no class has been seen twice. */
  private static final double FIRST_DISPERSION = 0.02;

  private final double[][] count;
  private final double[][] expected;
  private final double[] ratio;
  private final double[] totalExpected;
  private final double[] weightedCount;
  private final double[] weightedExpected;
  private final double strength;

  /**
   * Takes the observed and expected counts by day (row) and class. {@code siblings} classes share
   * each factor of the layer before, which has already absorbed part of their noise. {@code
   * minGain} is the log likelihood ratio that the layer must reach.
   */
  PatternLayer(double[][] count, double[][] expected, int siblings, double minGain) {
    this.count = count;
    this.expected = expected;
    int classes = count[0].length;
    ratio = new double[classes];
    totalExpected = new double[classes];
    for (int k = 0; k < classes; k++) {
      for (int day = 0; day < count.length; day++) {
        ratio[k] += count[day][k];
        totalExpected[k] += expected[day][k];
      }
      ratio[k] = totalExpected[k] > 0 ? ratio[k] / totalExpected[k] : 0;
    }
    weightedCount = new double[classes];
    weightedExpected = new double[classes];
    double dispersion = dispersion();
    for (int day = 0; day < count.length; day++) {
      for (int k = 0; k < classes; k++) {
        double mean = ratio[k] * expected[day][k];
        double limit = MAX_DEVIATIONS * Math.sqrt(mean + dispersion * mean * mean) + 1;
        double weight = siblings / (siblings - 1.0) / (1 + dispersion * mean);
        weightedCount[k] += weight * Math.max(mean - limit, Math.min(mean + limit, count[day][k]));
        weightedExpected[k] += weight * expected[day][k];
      }
    }
    strength = bestStrength(minGain);
  }

  boolean isFlat() {
    return Double.isInfinite(strength);
  }

  double factor(int k) {
    return (strength + weightedCount[k]) / (strength + weightedExpected[k]);
  }

  /** The relative variance of a level after this layer, given its relative variance before. */
  double variance(int k, double before) {
    double kept = strength / (strength + weightedCount[k]);
    return 1 / (strength + weightedCount[k]) + kept * kept * before;
  }

  /** The least relative variance between days that explains their Pearson residuals. */
  private double dispersion() {
    double dispersion = 0;
    for (; dispersion < 2; dispersion = Math.max(0.001, 1.5 * dispersion)) {
      double residuals = 0;
      double freedom = 0;
      for (int day = 0; day < count.length; day++) {
        for (int k = 0; k < ratio.length; k++) {
          double mean = ratio[k] * expected[day][k];
          if (mean > 1) {
            double error = count[day][k] - mean;
            residuals +=
                Math.min(
                    MAX_DEVIATIONS * MAX_DEVIATIONS,
                    error * error / (mean + dispersion * mean * mean));
            freedom += 1 - expected[day][k] / totalExpected[k];
          }
        }
      }
      if (freedom < 1) {
        return FIRST_DISPERSION;
      }
      if (residuals <= freedom) {
        break;
      }
    }
    return dispersion;
  }

  private double bestStrength(double minGain) {
    double best = Double.POSITIVE_INFINITY;
    double bestGain = minGain;
    for (double alpha = 0.125; alpha < 5000; alpha *= 2) {
      double constant = alpha * Math.log(alpha) - LogGamma.value(alpha);
      double gain = 0;
      for (int k = 0; k < ratio.length; k++) {
        double n = weightedCount[k];
        double m = weightedExpected[k];
        if (m > 0) {
          gain += constant + LogGamma.value(alpha + n) - (alpha + n) * Math.log(alpha + m) + m;
        }
      }
      if (gain > bestGain) {
        bestGain = gain;
        best = alpha;
      }
    }
    return best;
  }
}
