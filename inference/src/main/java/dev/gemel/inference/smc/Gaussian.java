package dev.gemel.inference.smc;

import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A multivariate normal distribution. Its covariance may be singular. */
public final class Gaussian {
  private final double[] mean;
  private final double[] root;
  private final double logNormaliser;

  /** The covariance is given row by row. */
  public Gaussian(double[] mean, double[] covariance) {
    this.mean = mean.clone();
    this.root = cholesky(new DMatrixRMaj(mean.length, mean.length, true, covariance)).data;
    logNormaliser =
        IntStream.range(0, mean.length)
            .mapToDouble(i -> StandardNormal.logDensity(0) - Math.log(root[i * (mean.length + 1)]))
            .sum();
  }

  /**
   * The mean and covariance of equally weighted points. Each correlation is multiplied by {@code
   * trust}, a shrinkage factor for small samples.
   */
  public static Gaussian fit(double[][] points, double trust) {
    DMatrixRMaj centred = new DMatrixRMaj(points);
    DMatrixRMaj mean = CommonOps_DDRM.sumCols(centred, null);
    CommonOps_DDRM.divide(mean, points.length);
    for (int i = 0; i < centred.getNumElements(); i++) {
      centred.minus(i, mean.get(i % centred.numCols));
    }
    DMatrixRMaj covariance = CommonOps_DDRM.multTransA(centred, centred, null);
    CommonOps_DDRM.divide(covariance, points.length);
    for (int i = 0; i < covariance.getNumElements(); i++) {
      covariance.times(i, i % (covariance.numCols + 1) == 0 ? 1 : trust);
    }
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

  /** Independent coordinates with variance 1 around a point. */
  public static Gaussian standard(double[] mean) {
    return new Gaussian(mean, CommonOps_DDRM.identity(mean.length).data);
  }

  public double[] mean() {
    return mean.clone();
  }

  /** Row by row. */
  public double[] covariance() {
    DMatrixRMaj lower = DMatrixRMaj.wrap(mean.length, mean.length, root);
    return CommonOps_DDRM.multTransB(lower, lower, null).data;
  }

  public double[] sample(RandomStream random) {
    return around(mean, 1, random);
  }

  /** A draw with another centre and the spread multiplied by {@code scale}. */
  public double[] around(double[] centre, double scale, RandomStream random) {
    double[] scores = new double[centre.length];
    Arrays.setAll(scores, i -> scale * random.normal());
    return shifted(centre, scores);
  }

  /** The point with these standard scores. */
  public double[] fromStandard(double[] scores) {
    return shifted(mean, scores);
  }

  private double[] shifted(double[] centre, double[] scores) {
    double[] point = centre.clone();
    for (int row = 0; row < point.length; row++) {
      for (int column = 0; column <= row; column++) {
        point[row] += root[row * point.length + column] * scores[column];
      }
    }
    return point;
  }

  /** The inverse of {@link #fromStandard}. */
  public double[] toStandard(double[] point) {
    double[] scores = new double[mean.length];
    Arrays.setAll(scores, i -> point[i] - mean[i]);
    TriangularSolver_DDRM.solveL(root, scores, scores.length);
    return scores;
  }

  /** A gradient with respect to a point, as one with respect to its standard scores. */
  public double[] standardGradient(double[] gradient) {
    double[] result = new double[mean.length];
    for (int row = 0; row < result.length; row++) {
      for (int column = 0; column <= row; column++) {
        result[column] += root[row * result.length + column] * gradient[row];
      }
    }
    return result;
  }

  public double logDensity(double[] point) {
    return logNormaliser + logKernel(point);
  }

  /** The log density up to a constant. */
  double logKernel(double[] point) {
    return -0.5 * StatUtils.sumSq(toStandard(point));
  }
}
