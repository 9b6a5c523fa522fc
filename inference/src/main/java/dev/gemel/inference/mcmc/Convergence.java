package dev.gemel.inference.mcmc;

import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Rank-normalised split R-hat and bulk effective sample size (Vehtari, Gelman, Simpson, Carpenter
 * and Bürkner, 2021). Ranks keep both meaningful for heavy tails.
 */
final class Convergence {
  private Convergence() {}

  /** The larger of the values for the draws and for their distances from the median. */
  static double rHat(double[][] chains) {
    double[] sorted = sorted(chains);
    double median = sorted[sorted.length / 2];
    double[][] folded =
        Stream.of(chains)
            .map(chain -> Arrays.stream(chain).map(x -> Math.abs(x - median)).toArray())
            .toArray(double[][]::new);
    return Math.max(ratio(halves(chains)), ratio(halves(folded)));
  }

  private static double ratio(double[][] halves) {
    double pooled = pooledVariance(halves);
    int n = halves[0].length;
    return pooled < 1e-20
        ? 1
        : Math.sqrt(pooled / Math.max(1e-6, autocovariance(halves, 0) * n / (n - 1)));
  }

  /** Sums autocorrelations in pairs while those stay positive and fall (Geyer, 1992). */
  static double effectiveSize(double[][] chains) {
    double[][] halves = halves(chains);
    int n = halves[0].length;
    double size = (double) n * halves.length;
    double pooled = pooledVariance(halves);
    if (pooled < 1e-20) {
      return size;
    }
    double within = autocovariance(halves, 0) * n / (n - 1);
    IntToDoubleFunction correlation =
        lag -> lag == 0 ? 1 : 1 - (within - autocovariance(halves, lag)) / pooled;
    double time = -1;
    double pair = Double.POSITIVE_INFINITY;
    for (int lag = 0; lag + 1 < n && pair > 0; lag += 2) {
      pair = Math.min(pair, correlation.applyAsDouble(lag) + correlation.applyAsDouble(lag + 1));
      time += 2 * Math.max(0, pair);
    }
    return size / Math.max(time, 1 / Math.log10(size));
  }

  private static double pooledVariance(double[][] chains) {
    double between = new Draws(Stream.of(chains).mapToDouble(Convergence::mean).toArray()).sd();
    return autocovariance(chains, 0) + between * between;
  }

  private static double autocovariance(double[][] chains, int lag) {
    double sum = 0;
    for (double[] chain : chains) {
      double mean = mean(chain);
      for (int i = lag; i < chain.length; i++) {
        sum += (chain[i] - mean) * (chain[i - lag] - mean);
      }
    }
    return sum / chains.length / chains[0].length;
  }

  private static double mean(double[] values) {
    return StatUtils.sum(values) / values.length;
  }

  /** Each chain as two, with each draw replaced by the normal score of its mid-rank. */
  private static double[][] halves(double[][] chains) {
    double[] sorted = sorted(chains);
    double[] scores = new double[sorted.length];
    for (int from = 0, to = 0; from < sorted.length; from = to) {
      while (to < sorted.length && Double.compare(sorted[to], sorted[from]) == 0) {
        to++;
      }
      Arrays.fill(
          scores,
          from,
          to,
          StandardNormal.quantile(((from + to + 1) / 2.0 - 0.375) / (sorted.length + 0.25)));
    }
    int n = chains[0].length / 2;
    double[][] halves = new double[2 * chains.length][n];
    for (int h = 0; h < halves.length; h++) {
      for (int i = 0; i < n; i++) {
        halves[h][i] = scores[Arrays.binarySearch(sorted, chains[h / 2][h % 2 * n + i])];
      }
    }
    return halves;
  }

  private static double[] sorted(double[][] chains) {
    return Stream.of(chains).flatMapToDouble(Arrays::stream).sorted().toArray();
  }
}
