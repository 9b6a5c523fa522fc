package dev.gemel.inference.filter;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.smc.Gaussian;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.MathArrays;

/** The mean and covariance of some parameters. Neither is ever modified. */
record MeanCovariance(RealVector mean, RealMatrix covariance) {

  static MeanCovariance of(Gaussian normal) {
    return of(normal.mean(), normal.covariance());
  }

  /** The covariance is in row-major order. */
  static MeanCovariance of(double[] mean, double[] covariance) {
    return new MeanCovariance(new ArrayRealVector(mean), square(covariance));
  }

  static RealMatrix square(double[] rows) {
    int size = (int) Math.round(Math.sqrt(rows.length));
    RealMatrix matrix = new Array2DRowRealMatrix(size, size);
    IntStream.range(0, rows.length).forEach(i -> matrix.setEntry(i / size, i % size, rows[i]));
    return matrix;
  }

  static double[] rows(RealMatrix matrix) {
    return MathArrays.concatenate(matrix.getData());
  }

  static MeanCovariance ofPoints(List<double[]> points, IntToDoubleFunction weight) {
    RealMatrix zero = new Array2DRowRealMatrix(points.get(0).length, points.get(0).length);
    return ofMixture(
        points.stream().map(x -> new MeanCovariance(new ArrayRealVector(x), zero)).toList(),
        weight);
  }

  static MeanCovariance ofMixture(List<MeanCovariance> parts, IntToDoubleFunction weight) {
    int size = parts.get(0).mean.getDimension();
    RealVector mean = new ArrayRealVector(size);
    for (int i = 0; i < parts.size(); i++) {
      mean.combineToSelf(1, weight.applyAsDouble(i), parts.get(i).mean);
    }
    RealMatrix covariance = new Array2DRowRealMatrix(size, size);
    for (int i = 0; i < parts.size(); i++) {
      RealVector off = parts.get(i).mean.subtract(mean);
      RealMatrix about = parts.get(i).covariance.add(off.outerProduct(off));
      covariance = covariance.add(about.scalarMultiply(weight.applyAsDouble(i)));
    }
    return new MeanCovariance(mean, covariance);
  }

  /** Of a matrix that is symmetric up to rounding. */
  static EigenDecomposition eigen(RealMatrix matrix) {
    return new EigenDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5));
  }

  /** The matrix with a function applied to each eigenvalue. */
  static RealMatrix mapped(RealMatrix matrix, DoubleUnaryOperator change) {
    EigenDecomposition eigen = eigen(matrix);
    double[] values = Arrays.stream(eigen.getRealEigenvalues()).map(change).toArray();
    return eigen.getV().multiply(new DiagonalMatrix(values)).multiply(eigen.getVT());
  }

  Gaussian normal() {
    return new Gaussian(mean.toArray(), rows(covariance));
  }

  Saved save() {
    return new Saved().put("mean", mean.toArray()).put("covariance", rows(covariance));
  }

  static MeanCovariance restore(Saved saved) {
    return of(saved.numbers("mean"), saved.numbers("covariance"));
  }
}
