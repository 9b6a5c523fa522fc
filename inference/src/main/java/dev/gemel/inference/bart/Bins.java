package dev.gemel.inference.bart;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Turns each predictor's values into small whole numbers, at which trees split. A missing number is
 * the lowest.
 */
final class Bins {
  private static final int MAX_CUTS = 100;

  final List<Predictor> predictors;

  /**
   * For each numeric predictor, in rising order. Each lies midway between two values, at about
   * equal shares of the rows.
   */
  private final double[][] cuts;

  Bins(List<Predictor> predictors, double[][] rows) {
    this.predictors = List.copyOf(predictors);
    cuts = new double[predictors.size()][];
    Arrays.setAll(cuts, column -> cuts(present(rows, column), rows.length));
  }

  /** The values of a column that are not missing, sorted. */
  static double[] present(double[][] rows, int column) {
    return Stream.of(rows)
        .mapToDouble(row -> row[column])
        .filter(value -> !Double.isNaN(value))
        .sorted()
        .toArray();
  }

  /** The distinct values if there are at most {@code count}, or else evenly spaced quantiles. */
  static double[] grid(double[] sorted, int count) {
    double[] distinct = Arrays.stream(sorted).distinct().toArray();
    return distinct.length <= count
        ? distinct
        : IntStream.range(0, count)
            .mapToDouble(i -> sorted[(int) ((long) i * (sorted.length - 1) / (count - 1))])
            .distinct()
            .toArray();
  }

  private static double[] cuts(double[] present, int rows) {
    double[] grid = grid(present, MAX_CUTS + 1);
    DoubleStream missing =
        present.length < rows ? DoubleStream.of(Double.NEGATIVE_INFINITY) : DoubleStream.empty();
    return DoubleStream.concat(
            missing,
            IntStream.range(1, grid.length).mapToDouble(i -> grid[i - 1] / 2 + grid[i] / 2))
        .toArray();
  }

  int columns() {
    return cuts.length;
  }

  /** How many splits a column allows. */
  int splits(int column) {
    return isCategory(column) ? predictors.get(column).levels().size() : cuts[column].length;
  }

  boolean isCategory(int column) {
    return predictors.get(column).isCategory();
  }

  byte bin(int column, double value) {
    if (isCategory(column)) {
      return (byte) (Double.isNaN(value) ? -1 : value);
    }
    int found = Double.isNaN(value) ? 0 : Arrays.binarySearch(cuts[column], value);
    return (byte) (found < 0 ? -found - 1 : found);
  }

  byte[] of(double[] row) {
    if (row.length != cuts.length) {
      throw new IllegalArgumentException(
          "a row needs " + cuts.length + " values, not " + row.length);
    }
    byte[] bins = new byte[row.length];
    for (int column = 0; column < bins.length; column++) {
      bins[column] = bin(column, row[column]);
    }
    return bins;
  }
}
