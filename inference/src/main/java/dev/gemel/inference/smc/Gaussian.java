package dev.gemel.inference.smc;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A multivariate normal distribution. Its covariance may be singular. */
public final class Gaussian {
  private final double[] mean;
  private final double[] root;

  /** The covariance is given row by row. */
  public Gaussian(double[] mean, double[] covariance) {
    this.mean = mean.clone();
    this.root = cholesky(new DMatrixRMaj(mean.length, mean.length, true, covariance)).data;
  }

  /** The mean and covariance of equally weighted points. */
  static Gaussian fit(double[][] points) {
    DMatrixRMaj centred = new DMatrixRMaj(points);
    DMatrixRMaj mean = CommonOps_DDRM.sumCols(centred, null);
    CommonOps_DDRM.divide(mean, points.length);
    for (int i = 0; i < centred.getNumElements(); i++) {
      centred.minus(i, mean.get(i % centred.numCols));
    }
    DMatrixRMaj covariance = CommonOps_DDRM.multTransA(centred, centred, null);
    CommonOps_DDRM.divide(covariance, points.length);
    return new Gaussian(mean.data, covariance.data);
  }

  private static DMatrixRMaj cholesky(DMatrixRMaj covariance) {
    int size = covariance.numRows;
    for (double ridge = 1e-12; ridge < 1e6; ridge *= 100) {
      DMatrixRMaj padded = covariance.copy();
      for (int i = 0; i < size; i++) {
        padded.add(i, i, ridge * (Math.abs(covariance.get(i, i)) + 1e-9));
      }
      var decomposition = DecompositionFactory_DDRM.chol(size, true);
      if (decomposition.decompose(padded)) {
        return decomposition.getT(null);
      }
    }
    throw new IllegalArgumentException("not a covariance matrix: " + covariance);
  }

  public double[] sample(RandomStream random) {
    return around(mean, 1, random);
  }

  /** A draw with another centre and the spread multiplied by {@code scale}. */
  double[] around(double[] centre, double scale, RandomStream random) {
    double[] point = centre.clone();
    for (int column = 0; column < point.length; column++) {
      double step = scale * random.normal();
      for (int row = column; row < point.length; row++) {
        point[row] += root[row * point.length + column] * step;
      }
    }
    return point;
  }

  /** The log density, but for a constant. */
  double logKernel(double[] point) {
    double[] z = new double[mean.length];
    Arrays.setAll(z, i -> point[i] - mean[i]);
    TriangularSolver_DDRM.solveL(root, z, z.length);
    double squares = 0;
    for (double value : z) {
      squares += value * value;
    }
    return -0.5 * squares;
  }
}
