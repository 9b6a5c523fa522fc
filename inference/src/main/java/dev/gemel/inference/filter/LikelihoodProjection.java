package dev.gemel.inference.filter;

import dev.gemel.inference.internal.smc.ParticleWeights;
import dev.gemel.inference.smc.Gaussian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Approximates one window's likelihood by a normal one, from the change in the particles' moments.
 * It works in the standard scores of the distribution that they were drawn from.
 *
 * <p>In directions where the variance has clearly fallen, the particles' mean and variance are
 * used. Elsewhere their sampling error would swamp the change, and would add up over the windows to
 * a false certainty. There the increments of the mean are used: they form a martingale, so their
 * squares sum to the expected loss of variance. The diagonal terms of those squares, one for each
 * particle, are Monte Carlo noise. They are subtracted, and the increments are shrunk by the
 * noise's share.
 */
final class LikelihoodProjection {
  /** A direction that keeps more than this share of its variance has not clearly narrowed. */
  private static final double NARROWED = 0.55;

  private final Gaussian drawnFrom;
  private final int size;
  private RealVector increments;
  private RealMatrix squares;
  private RealMatrix noise;

  LikelihoodProjection(Gaussian drawnFrom) {
    this.drawnFrom = drawnFrom;
    size = drawnFrom.mean().length;
    increments = new ArrayRealVector(size);
    squares = new Array2DRowRealMatrix(size, size);
    noise = new Array2DRowRealMatrix(size, size);
  }

  /** Records how one observation changed the weights of these points. */
  void record(List<double[]> points, ParticleWeights before, ParticleWeights after) {
    double[][] scores = points.stream().map(drawnFrom::toStandard).toArray(double[][]::new);
    double[] centre = new double[size];
    Arrays.setAll(centre, j -> before.mean(i -> scores[i][j]));
    double[][] contributions = new double[scores.length][size];
    double[] step = new double[size];
    for (int i = 0; i < scores.length; i++) {
      for (int j = 0; j < size; j++) {
        contributions[i][j] = (after.share(i) - before.share(i)) * (scores[i][j] - centre[j]);
        step[j] += contributions[i][j];
      }
    }
    RealMatrix each = new Array2DRowRealMatrix(contributions, false);
    RealVector all = new ArrayRealVector(step, false);
    increments = increments.add(all);
    squares = squares.add(all.outerProduct(all));
    noise = noise.add(each.transpose().multiply(each));
  }

  /** From the current particles and their effective sample size. */
  List<DirectionalLikelihood> of(
      List<double[]> points, ParticleWeights weights, double effectiveSize) {
    MeanCovariance moments =
        MeanCovariance.ofPoints(
            points.stream().map(drawnFrom::toStandard).toList(), weights::share);
    // Chance alone narrows a sample this far along some direction (Marchenko and Pastur, 1967).
    double edge = 0.9 * Math.pow(1 - Math.min(0.7, Math.sqrt(size / effectiveSize)), 2);
    EigenDecomposition axes = MeanCovariance.eigen(moments.covariance());
    List<DirectionalLikelihood> factors = new ArrayList<>();
    List<double[]> rest = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      RealVector axis = axes.getEigenvector(j);
      double kept = axes.getRealEigenvalue(j);
      if (kept < Math.min(NARROWED, edge)) {
        // Few distinct points underestimate the variance, and a single one gives 0.
        double widened = kept * (1 + 2 * size / effectiveSize) + Math.pow(effectiveSize, -2);
        factors.add(factor(axis, axis.dotProduct(moments.mean()), Math.min(NARROWED, widened)));
      } else {
        rest.add(axis.toArray());
      }
    }
    if (!rest.isEmpty()) {
      addWeak(new Array2DRowRealMatrix(rest.toArray(double[][]::new)), factors);
    }
    return factors;
  }

  /** Adds the weakly informed directions, within the row space of {@code span}. */
  private void addWeak(RealMatrix span, List<DirectionalLikelihood> factors) {
    EigenDecomposition axes =
        MeanCovariance.eigen(span.multiply(squares.subtract(noise)).multiply(span.transpose()));
    for (int j = 0; j < span.getRowDimension(); j++) {
      RealVector axis = span.preMultiply(axes.getEigenvector(j));
      double signal = axes.getRealEigenvalue(j);
      if (signal > 1e-9) {
        double shrinkage = signal / (signal + noise.operate(axis).dotProduct(axis));
        factors.add(
            factor(
                axis,
                shrinkage * axis.dotProduct(increments),
                Math.max(NARROWED, 1 - shrinkage * signal)));
      }
    }
  }

  /** The likelihood that takes a standard normal to this mean and variance along an axis. */
  private DirectionalLikelihood factor(RealVector axis, double mean, double variance) {
    double[] origin = drawnFrom.mean();
    double[] direction = new double[size];
    for (int j = 0; j < size; j++) {
      double[] point = origin.clone();
      point[j]++;
      direction[j] = axis.dotProduct(new ArrayRealVector(drawnFrom.toStandard(point)));
    }
    RealVector along = new ArrayRealVector(direction);
    return new DirectionalLikelihood(
        along, along.dotProduct(new ArrayRealVector(origin)), mean / variance, 1 / variance - 1);
  }
}
