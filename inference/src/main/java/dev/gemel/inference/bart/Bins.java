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
   * For each number, rising. Each lies midway between two values, at about equal shares of the
   * rows.
   */
  private final double[][] cuts;

  Bins(List<Predictor> predictors, double[][] rows) {
    this.predictors = List.copyOf(predictors);
    cuts = new double[predictors.size()][];
    Arrays.setAll(
        cuts,
        column -> {
          double[] values =
              Stream.of(rows)
                  .mapToDouble(row -> row[column])
                  .filter(value -> !Double.isNaN(value))
                  .sorted()
                  .toArray();
          double[] distinct = Arrays.stream(values).distinct().toArray();
          double[] among =
              distinct.length <= MAX_CUTS + 1
                  ? distinct
                  : IntStream.rangeClosed(0, MAX_CUTS)
                      .mapToDouble(i -> values[(int) ((long) i * (values.length - 1) / MAX_CUTS)])
                      .distinct()
                      .toArray();
          return DoubleStream.concat(
                  values.length < rows.length
                      ? DoubleStream.of(Double.NEGATIVE_INFINITY)
                      : DoubleStream.empty(),
                  IntStream.range(1, among.length)
                      .mapToDouble(i -> among[i - 1] / 2 + among[i] / 2))
              .toArray();
        });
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
