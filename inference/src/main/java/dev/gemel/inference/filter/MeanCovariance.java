package dev.gemel.inference.filter;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/** The mean and covariance of some parameters. Neither is changed once it is here. */
record MeanCovariance(RealVector mean, RealMatrix covariance) {

  static MeanCovariance of(Gaussian normal) {
    return of(normal.mean(), normal.covariance());
  }

  /** The covariance is given row by row. */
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
    return Stream.of(matrix.getData()).flatMapToDouble(Arrays::stream).toArray();
  }

  /** Of a single point. */
  static MeanCovariance at(double[] point) {
    return new MeanCovariance(
        new ArrayRealVector(point), new Array2DRowRealMatrix(point.length, point.length));
  }

  static MeanCovariance ofMixture(List<MeanCovariance> parts, Weights weights) {
    int size = parts.get(0).mean.getDimension();
    RealVector mean = new ArrayRealVector(size);
    for (int i = 0; i < parts.size(); i++) {
      mean.combineToSelf(1, weights.share(i), parts.get(i).mean);
    }
    RealMatrix covariance = new Array2DRowRealMatrix(size, size);
    for (int i = 0; i < parts.size(); i++) {
      RealVector off = parts.get(i).mean.subtract(mean);
      covariance =
          covariance.add(
              parts.get(i).covariance.add(off.outerProduct(off)).scalarMultiply(weights.share(i)));
    }
    return new MeanCovariance(mean, covariance);
  }

  /** Of a matrix that is symmetric but for rounding. */
  static EigenDecomposition axes(RealMatrix matrix) {
    return new EigenDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5));
  }

  /** The same axes, with each eigenvalue changed. */
  static RealMatrix mapped(RealMatrix matrix, DoubleUnaryOperator change) {
    EigenDecomposition axes = axes(matrix);
    return axes.getV()
        .multiply(
            MatrixUtils.createRealDiagonalMatrix(
                Arrays.stream(axes.getRealEigenvalues()).map(change).toArray()))
        .multiply(axes.getVT());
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
