package dev.gemel.inference.filter;

import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.apache.commons.math3.linear.Array2DRowRealMatrix;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;

/**
 * Reads off a cloud of particles what one window has taught it, in the standard scores of the
 * normal distribution that the cloud was drawn from.
 *
 * <p>Where the cloud has clearly narrowed, its mean and variance say so. Elsewhere its sampling
 * error would swamp the change, and would add up over the windows to a false certainty. There the
 * steps of its mean are used: they are a martingale, so their squares sum to the expected loss of
 * variance. The part of those squares that each particle makes alone is Monte Carlo noise. It is
 * left out, and the steps are shrunk by its share.
 */
final class LikelihoodProjection {
  /** A cloud that keeps more of its variance has not clearly narrowed. */
  private static final double NARROWED = 0.55;

  private final Gaussian drawnFrom;
  private final int size;
  private RealVector steps;
  private RealMatrix squares;
  private RealMatrix noise;

  LikelihoodProjection(Gaussian drawnFrom) {
    this.drawnFrom = drawnFrom;
    size = drawnFrom.mean().length;
    steps = new ArrayRealVector(size);
    squares = new Array2DRowRealMatrix(size, size);
    noise = new Array2DRowRealMatrix(size, size);
  }

  /** Notes how one observation changed the weights of these points. */
  void note(List<double[]> points, Weights before, Weights after) {
    double[][] scores = points.stream().map(drawnFrom::toStandard).toArray(double[][]::new);
    double[] centre = new double[size];
    Arrays.setAll(centre, j -> before.mean(i -> scores[i][j]));
    double[][] pulls = new double[scores.length][size];
    double[] step = new double[size];
    for (int i = 0; i < scores.length; i++) {
      for (int j = 0; j < size; j++) {
        pulls[i][j] = (after.share(i) - before.share(i)) * (scores[i][j] - centre[j]);
        step[j] += pulls[i][j];
      }
    }
    RealMatrix each = new Array2DRowRealMatrix(pulls, false);
    RealVector all = new ArrayRealVector(step, false);
    steps = steps.add(all);
    squares = squares.add(all.outerProduct(all));
    noise = noise.add(each.transpose().multiply(each));
  }

  /** From the cloud as it is now, which is worth so many independent points. */
  List<DirectionalLikelihood> of(List<double[]> points, Weights weights, double worth) {
    MeanCovariance cloud =
        MeanCovariance.ofMixture(
            points.stream().map(drawnFrom::toStandard).map(MeanCovariance::at).toList(), weights);
    // Chance alone narrows a sample this far along some direction (Marchenko and Pastur, 1967).
    double edge = 0.9 * Math.pow(1 - Math.min(0.7, Math.sqrt(size / worth)), 2);
    EigenDecomposition axes = MeanCovariance.axes(cloud.covariance());
    List<DirectionalLikelihood> lessons = new ArrayList<>();
    List<double[]> rest = new ArrayList<>();
    for (int j = 0; j < size; j++) {
      RealVector axis = axes.getEigenvector(j);
      double kept = axes.getRealEigenvalue(j);
      if (kept < Math.min(NARROWED, edge)) {
        // A cloud of few points is narrower than the truth, and in the end has no width at all.
        double widened = kept * (1 + 2 * size / worth) + Math.pow(worth, -2);
        lessons.add(lesson(axis, axis.dotProduct(cloud.mean()), Math.min(NARROWED, widened)));
      } else {
        rest.add(axis.toArray());
      }
    }
    if (!rest.isEmpty()) {
      addFaint(new Array2DRowRealMatrix(rest.toArray(double[][]::new)), lessons);
    }
    return lessons;
  }

  /** In the space that the rows of {@code span} stand for. */
  private void addFaint(RealMatrix span, List<DirectionalLikelihood> lessons) {
    EigenDecomposition axes =
        MeanCovariance.axes(span.multiply(squares.subtract(noise)).multiply(span.transpose()));
    for (int j = 0; j < span.getRowDimension(); j++) {
      RealVector axis = span.preMultiply(axes.getEigenvector(j));
      double signal = axes.getRealEigenvalue(j);
      if (signal > 1e-9) {
        double trust = signal / (signal + noise.operate(axis).dotProduct(axis));
        lessons.add(
            lesson(axis, trust * axis.dotProduct(steps), Math.max(NARROWED, 1 - trust * signal)));
      }
    }
  }

  /** What takes a standard normal to this mean and variance along an axis. */
  private DirectionalLikelihood lesson(RealVector axis, double mean, double variance) {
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
