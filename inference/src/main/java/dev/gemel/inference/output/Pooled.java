package dev.gemel.inference.output;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.stream.Stream;

/**
 * The posterior of a hierarchical normal model of replications (Gelman et al., Bayesian Data
 * Analysis, 5.4). Each has a true mean of its own, and its batch means scatter about that.
 *
 * @param mean the mean of those true means
 * @param between their standard deviation
 * @param within that of a batch mean about its replication's
 * @param next the true mean of one more replication
 */
public record Pooled(Draws mean, Draws between, Draws within, Draws next) {
  private static final int DRAWS = 4000;
  private static final int CELLS = 6000;
  private static final double MIN_LOG_RATIO = -9;
  private static final double CELL = 0.004;

  /**
   * From three or more replications with equally many batches. The priors are flat in the mean, in
   * the log of {@code within}, and in the ratio of {@code between} to it. That ratio is drawn from
   * a grid, and the rest exactly.
   */
  public static Pooled of(double[][] batches, long seed) {
    int runs = batches.length;
    if (runs < 3
        || batches[0].length < 2
        || Stream.of(batches).anyMatch(run -> run.length != batches[0].length)) {
      throw new IllegalArgumentException(
          "pooling needs 3 or more replications, each with the same 2 or more batches");
    }
    int size = batches[0].length;
    double values = (double) runs * size;
    Draws means = new Draws(Stream.of(batches).mapToDouble(run -> new Draws(run).mean()).toArray());
    double betweenSquares = means.variance() * (runs - 1) * size;
    double withinSquares =
        Stream.of(batches).mapToDouble(run -> new Draws(run).variance() * (size - 1)).sum()
            + Double.MIN_NORMAL;
    double[] logs = new double[CELLS];
    Arrays.setAll(
        logs,
        cell -> {
          double logRatio = MIN_LOG_RATIO + CELL * (cell + 0.5);
          double inflation = 1 + size * Math.exp(2 * logRatio);
          return logRatio
              - (runs - 1) / 2.0 * Math.log(inflation)
              - (values - 1) / 2 * Math.log(withinSquares + betweenSquares / inflation);
        });
    RandomStream random = RandomStream.of(seed);
    int[] cells = Weights.ofLogs(logs).resample(DRAWS, random);
    double[] mean = new double[DRAWS];
    double[] between = new double[DRAWS];
    double[] within = new double[DRAWS];
    double[] next = new double[DRAWS];
    for (int i = 0; i < DRAWS; i++) {
      double ratio = Math.exp(MIN_LOG_RATIO + CELL * (cells[i] + random.uniform()));
      double inflation = 1 + size * ratio * ratio;
      within[i] =
          means.variance() == 0 && withinSquares == Double.MIN_NORMAL
              ? 0
              : Math.sqrt(
                  (withinSquares + betweenSquares / inflation)
                      / (2 * random.gamma((values - 1) / 2)));
      mean[i] = random.normal(means.mean(), within[i] * Math.sqrt(inflation / values));
      between[i] = ratio * within[i];
      next[i] = random.normal(mean[i], between[i]);
    }
    return new Pooled(new Draws(mean), new Draws(between), new Draws(within), new Draws(next));
  }
}
