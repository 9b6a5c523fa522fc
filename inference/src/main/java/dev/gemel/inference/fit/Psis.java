package dev.gemel.inference.fit;

import dev.gemel.inference.smc.Weights;
import java.util.Arrays;

/**
 * One observation's leave-one-out predictive density, by Pareto-smoothed importance sampling
 * (Vehtari, Gelman and Gabry, 2017).
 *
 * @param paretoK the shape of the weights' tail; above 0.7 the estimate is unreliable
 */
record Psis(double logPredictive, double paretoK) {
  /** From the observation's log-likelihood under each posterior draw. */
  static Psis of(double[] logLikelihoods) {
    double[] sorted = logLikelihoods.clone();
    Arrays.sort(sorted);
    int n = sorted.length;
    double[] weights = Arrays.stream(sorted).map(log -> Math.exp(sorted[0] - log)).toArray();
    int tail = (int) Math.min(n / 5.0, 3 * Math.sqrt(n));
    double cutoff = weights[tail];
    double[] excess = new double[tail];
    Arrays.setAll(excess, i -> weights[tail - 1 - i] - cutoff);
    double k = 0;
    // Weights that are nearly equal need no smoothing, and a tail of ties has no shape to fit.
    if (weights[n / 2] < 0.25
        && tail >= 5
        && excess[(int) (tail / 4.0 + 0.5) - 1] > 1e-12 * cutoff) {
      double theta = zhangStephens(excess);
      double raw = shape(excess, theta);
      k = (tail * raw + 5) / (tail + 10);
      for (int i = 0; i < tail; i++) {
        double quantile = -raw / theta * Math.expm1(-k * Math.log((i + 0.5) / tail)) / k;
        weights[i] = Double.isFinite(quantile) ? Math.min(1, cutoff + quantile) : weights[i];
      }
    }
    return new Psis(Weights.of(weights).times(sorted, 1).logTotal(), k);
  }

  /** Minus the generalised Pareto's shape over its scale, by Zhang and Stephens (2009). */
  private static double zhangStephens(double[] rising) {
    int n = rising.length;
    int points = 30 + (int) Math.sqrt(n);
    double quartile = rising[(int) (n / 4.0 + 0.5) - 1];
    double[] thetas = new double[points];
    Arrays.setAll(
        thetas, j -> 1 / rising[n - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile));
    double[] profile =
        Arrays.stream(thetas)
            .map(
                theta -> {
                  double k = shape(rising, theta);
                  return n * (Math.log(-theta / k) - k - 1);
                })
            .toArray();
    return Weights.ofLogs(profile).mean(j -> thetas[j]);
  }

  private static double shape(double[] excess, double theta) {
    double sum = 0;
    for (double value : excess) {
      sum += Math.log1p(-theta * value);
    }
    return sum / excess.length;
  }
}
