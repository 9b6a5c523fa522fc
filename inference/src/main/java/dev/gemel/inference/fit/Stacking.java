package dev.gemel.inference.fit;

import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;

/**
 * The weights of the mixture of fits that predicts left-out observations best (Yao, Vehtari,
 * Simpson and Gelman, 2018). The objective is concave, and EM maximises it.
 */
final class Stacking {
  private static final int MAX_ROUNDS = 20_000;

  /** The score found is within this of the optimum. */
  private static final double TOLERANCE = 1e-3;

  private Stacking() {}

  /**
   * Takes log predictive densities by fit and node, and how many observations each node stands for.
   */
  static double[] weights(List<double[]> pointwise, double[] counts) {
    int fits = pointwise.size();
    double n = Arrays.stream(counts).sum();
    Weights[] relative = new Weights[counts.length];
    Arrays.setAll(
        relative,
        node -> Weights.ofLogs(pointwise.stream().mapToDouble(fit -> fit[node]).toArray()));
    double[] weights = new double[fits];
    Arrays.fill(weights, 1.0 / fits);
    for (int round = 0; round < MAX_ROUNDS; round++) {
      double[] gradient = new double[fits];
      for (int node = 0; node < counts.length; node++) {
        double mixed = 0;
        for (int k = 0; k < fits; k++) {
          mixed += weights[k] * relative[node].share(k);
        }
        for (int k = 0; k < fits; k++) {
          gradient[k] += counts[node] / mixed * relative[node].share(k);
        }
      }
      // Vanishing weights are set to 0, because subnormal numbers are very slow.
      Arrays.setAll(weights, k -> weights[k] < 1e-100 ? 0 : weights[k] * gradient[k] / n);
      if (Arrays.stream(gradient).max().orElseThrow() - n < TOLERANCE) {
        break;
      }
    }
    return weights;
  }
}
