package dev.gemel.inference.internal.regression;

import java.util.Arrays;

/** The entries of a row of a design matrix that are not 0, in rising order of their columns. */
final class SparseRow {
  int[] columns = new int[16];
  double[] values = new double[16];
  int size;

  void put(int column, double value) {
    if (value == 0) {
      return;
    }
    if (size == columns.length) {
      columns = Arrays.copyOf(columns, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    columns[size] = column;
    values[size++] = value;
  }

  double dot(double[] coefficients) {
    double sum = 0;
    for (int i = 0; i < size; i++) {
      sum += values[i] * coefficients[columns[i]];
    }
    return sum;
  }
}
