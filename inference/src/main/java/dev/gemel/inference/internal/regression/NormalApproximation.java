package dev.gemel.inference.internal.regression;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/**
 * The posterior of some parameters under a quadratic log likelihood and independent normal priors.
 */
final class NormalApproximation {
  private final int[] columns;
  private final double[] root;
  final double[] mean;

  /** The log of the prior's density at 0 over the posterior's at its mean. */
  final double logOccamFactor;

  /** The log marginal likelihood, less a constant of the likelihood. */
  final double logEvidence;

  /**
   * @param expansion of the likelihood at {@code point}, in the columns {@code expanded}
   * @param sds of the priors, by column; a parameter with 0 is fixed at 0
   */
  NormalApproximation(
      CensoredLikelihood.Expansion expansion, int[] expanded, double[] point, double[] sds) {
    int[] places =
        IntStream.range(0, expanded.length).filter(place -> sds[expanded[place]] > 0).toArray();
    columns = Arrays.stream(places).map(place -> expanded[place]).toArray();
    int size = places.length;
    DMatrixRMaj precision = new DMatrixRMaj(size, size);
    double[] solved = new double[size];
    double logs = 0;
    for (int i = 0; i < size; i++) {
      solved[i] = expansion.gradient[places[i]];
      for (int place = 0; place < expanded.length; place++) {
        solved[i] += expansion.information.unsafe_get(places[i], place) * point[expanded[place]];
      }
      for (int j = 0; j < size; j++) {
        precision.unsafe_set(i, j, expansion.information.unsafe_get(places[i], places[j]));
      }
      // The relative ridge keeps rounding from making collinear columns indefinite.
      precision.set(
          i, i, precision.get(i, i) * (1 + 1e-13) + 1 / (sds[columns[i]] * sds[columns[i]]));
      logs -= Math.log(sds[columns[i]]);
    }
    var decomposition = DecompositionFactory_DDRM.chol(size, true);
    boolean definite = decomposition.decompose(precision);
    root = definite ? decomposition.getT(null).data : CommonOps_DDRM.identity(size).data;
    for (int i = 0; i < size; i++) {
      logs -= Math.log(root[i * (size + 1)]);
    }
    TriangularSolver_DDRM.solveL(root, solved, size);
    logOccamFactor = definite ? logs : Double.NEGATIVE_INFINITY;
    logEvidence = logOccamFactor + StatUtils.sumSq(solved) / 2;
    mean = spread(solved, new double[point.length]);
  }

  double[] draw(RandomStream random) {
    double[] scores = new double[columns.length];
    Arrays.setAll(scores, i -> random.normal());
    return spread(scores, mean.clone());
  }

  /** Adds the solution for the transposed root to a vector over all columns. */
  private double[] spread(double[] scores, double[] all) {
    TriangularSolver_DDRM.solveTranL(root, scores, scores.length);
    for (int i = 0; i < columns.length; i++) {
      all[columns[i]] += scores[i];
    }
    return all;
  }
}
