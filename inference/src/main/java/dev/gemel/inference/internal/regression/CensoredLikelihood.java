package dev.gemel.inference.internal.regression;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * The likelihood of a linear model for a response that may be right-censored. The parameters are
 * the inverse of the error's scale, and the coefficients over that scale, in which it is concave
 * (Olsen, 1978). A row holds the response in column 0 and its covariates negated, so that its
 * product with the parameters is its standardised error.
 */
final class CensoredLikelihood {
  /** The log likelihood at a point, its gradient, and minus its Hessian, in some of the columns. */
  static final class Expansion {
    double value;
    final double[] gradient;
    final DMatrixRMaj information;

    Expansion(int size) {
      gradient = new double[size];
      information = new DMatrixRMaj(size, size);
    }
  }

  private final List<SparseRow> rows;
  private final boolean[] exact;
  private final long exactCount;
  private final ErrorFamily family;

  CensoredLikelihood(List<SparseRow> rows, boolean[] exact, ErrorFamily family) {
    this.rows = rows;
    this.exact = exact;
    this.family = family;
    exactCount = IntStream.range(0, exact.length).filter(i -> exact[i]).count();
  }

  /** The columns rise from 0, and the parameters are 0 in all others. */
  Expansion at(double[] parameters, int[] columns) {
    int size = columns.length;
    int[] places = new int[parameters.length];
    Arrays.fill(places, -1);
    for (int i = 0; i < size; i++) {
      places[columns[i]] = i;
    }
    Expansion sum = new Expansion(size);
    double[] matrix = sum.information.data;
    double[] terms = new double[3];
    int[] used = new int[size];
    double[] values = new double[size];
    for (int i = 0; i < exact.length; i++) {
      SparseRow row = rows.get(i);
      family.evaluate(row.dot(parameters), exact[i], terms);
      sum.value += terms[0];
      for (int entry = 0, count = 0; entry < row.size; entry++) {
        int place = places[row.columns[entry]];
        if (place >= 0) {
          used[count] = place;
          values[count++] = row.values[entry];
          sum.gradient[place] += terms[1] * row.values[entry];
          double weight = terms[2] * row.values[entry];
          for (int other = 0; other < count; other++) {
            matrix[place * size + used[other]] += weight * values[other];
          }
        }
      }
    }
    if (exactCount > 0) {
      sum.value += exactCount * Math.log(parameters[0]);
      sum.gradient[0] += exactCount / parameters[0];
      matrix[0] += exactCount / (parameters[0] * parameters[0]);
    }
    for (int row = 0; row < size; row++) {
      for (int column = 0; column < row; column++) {
        matrix[column * size + row] = matrix[row * size + column];
      }
    }
    return sum;
  }
}
