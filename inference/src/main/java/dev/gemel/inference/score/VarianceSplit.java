package dev.gemel.inference.score;

/**
 * A forecast's variance split into randomness (aleatory) and input uncertainty (epistemic).
 *
 * @param aleatory the mean variance among runs that share their parameters
 * @param epistemic the variance, across parameters, of the mean of such runs
 */
public record VarianceSplit(double aleatory, double epistemic) {

  /**
   * One-way analysis of variance with random effects. Each {@code groupSize} draws in a row share
   * their parameters; the last group may be smaller. The part of the spread between groups that
   * randomness explains is subtracted, and an estimate below 0 is reported as 0.
   */
  public static VarianceSplit of(Draws draws, int groupSize) {
    double[] values = draws.values();
    int n = values.length;
    int groups = (n + groupSize - 1) / groupSize;
    if (groups < 2 || groups == n) {
      return new VarianceSplit(draws.variance(), 0);
    }
    double between = 0;
    double sizeSquares = 0;
    for (int from = 0; from < n; from += groupSize) {
      int size = Math.min(groupSize, n - from);
      double sum = 0;
      for (int i = from; i < from + size; i++) {
        sum += values[i] - draws.mean();
      }
      between += sum * sum / size;
      sizeSquares += size * size;
    }
    double within = Math.max(0, draws.variance() * (n - 1) - between) / (n - groups);
    double typicalSize = (n - sizeSquares / n) / (groups - 1);
    return new VarianceSplit(within, Math.max(0, (between / (groups - 1) - within) / typicalSize));
  }
}
