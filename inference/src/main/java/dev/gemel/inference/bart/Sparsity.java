package dev.gemel.inference.bart;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.special.Gamma;

/**
 * The probability that a split takes each column, under the Dirichlet prior of Linero (2018), which
 * learns to ignore irrelevant columns.
 */
final class Sparsity {
  private static final int GRID = 100;

  private final RandomStream random;
  private final int columns;
  private double[] cumulative;
  private double concentration;

  Sparsity(int columns, RandomStream random) {
    this.random = random;
    this.columns = columns;
    cumulative = IntStream.rangeClosed(1, columns).asDoubleStream().toArray();
    concentration = columns;
  }

  int pick() {
    return random.pick(cumulative);
  }

  void update(Tree[] trees) {
    double[] logs = new double[columns];
    for (Tree tree : trees) {
      for (int node = tree.end() - 1; node > 0; node--) {
        if (tree.column[node] >= 0) {
          logs[tree.column[node]]++;
        }
      }
    }
    // In logs, since a gamma of a tiny shape underflows.
    Arrays.setAll(
        logs,
        column -> {
          double shape = concentration / columns + logs[column];
          return Math.log(random.gamma(shape + 1)) - random.exponential() / shape;
        });
    Weights shares = Weights.ofLogs(logs.clone());
    cumulative =
        RandomStream.cumulative(IntStream.range(0, columns).mapToDouble(shares::share).toArray());
    double meanLog = Arrays.stream(logs).average().orElseThrow() - shares.logTotal();
    double[] posterior =
        IntStream.range(0, GRID)
            .mapToDouble(this::candidate)
            .map(
                alpha ->
                    Gamma.logGamma(alpha)
                        - columns * Gamma.logGamma(alpha / columns)
                        + alpha * meanLog)
            .toArray();
    concentration = candidate(Weights.ofLogs(posterior).resample(1, random)[0]);
  }

  /** Equally likely values, if concentration / (concentration + columns) is Beta(1/2, 1). */
  private double candidate(int cell) {
    double share = Math.pow((cell + 0.5) / GRID, 2);
    return columns * share / (1 - share);
  }
}
