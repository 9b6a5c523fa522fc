package dev.gemel.inference.fit;

import dev.gemel.inference.smc.Gaussian;
import dev.gemel.inference.smc.LogDensity;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.MultivariateFunction;
import org.apache.commons.math3.optim.ConvergenceChecker;
import org.apache.commons.math3.optim.InitialGuess;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.PointValuePair;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.nonlinear.scalar.ObjectiveFunction;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.NelderMeadSimplex;
import org.apache.commons.math3.optim.nonlinear.scalar.noderiv.SimplexOptimizer;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;

/** A local maximum of a log density, with the normal approximation around it. */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
record LaplaceApproximation(LogDensity density, double[] point, double logDensity) {
  private static final int MAX_RESTARTS = 12;

  /**
   * Maximises by the simplex method of Nelder and Mead (1965), which copes with kinks,
   * discontinuities and bounds. Each restart takes its axes from the curvature, so that it also
   * follows a narrow ridge.
   */
  static LaplaceApproximation from(double[] start, LogDensity density, double tolerance) {
    LaplaceApproximation best = new LaplaceApproximation(density, start, density.at(start));
    double gain = 25;
    for (int round = 0;
        round < MAX_RESTARTS && gain > tolerance && Double.isFinite(best.logDensity);
        round++) {
      LaplaceApproximation next =
          best.maximise(Math.max(0.1, Math.sqrt(Math.min(gain, 1e4))), tolerance);
      gain = next.logDensity - best.logDensity;
      best = next;
    }
    return best;
  }

  private LaplaceApproximation maximise(double size, double tolerance) {
    Gaussian axes = normal(1);
    LaplaceApproximation[] best = {this};
    MultivariateFunction objective =
        scores -> {
          double[] at = axes.fromStandard(scores);
          double value = density.at(at);
          if (value > best[0].logDensity) {
            best[0] = new LaplaceApproximation(density, at, value);
          }
          return value > Double.NEGATIVE_INFINITY ? value : -Double.MAX_VALUE;
        };
    int maxIterations = 30 * point.length + 10;
    // The checker sees one vertex at a time, so it compares each with the best value so far.
    ConvergenceChecker<PointValuePair> converged =
        (round, before, now) ->
            round > maxIterations || best[0].logDensity - now.getValue() < tolerance / 10;
    new SimplexOptimizer(converged)
        .optimize(
            MaxEval.unlimited(),
            new ObjectiveFunction(objective),
            GoalType.MAXIMIZE,
            new InitialGuess(new double[point.length]),
            new NelderMeadSimplex(point.length, size));
    return best[0];
  }

  /**
   * Laplace's approximation with its deviations multiplied by {@code widening}. The finite
   * differences span about one deviation, and no direction is taken as wider than the prior.
   */
  Gaussian normal(double widening) {
    int d = point.length;
    double[] steps = IntStream.range(0, d).mapToDouble(this::deviation).toArray();
    DMatrixRMaj precision = new DMatrixRMaj(d, d);
    for (int i = 0; i < d; i++) {
      double own = curvature(i, steps[i]);
      precision.set(i, i, Double.isFinite(own) ? Math.max(own, steps[i] * steps[i]) : 1);
      for (int j = 0; j < i; j++) {
        double a = steps[i] / 2;
        double b = steps[j] / 2;
        double cross =
            moved(i, a, j, -b) + moved(i, -a, j, b) - moved(i, a, j, b) - moved(i, -a, j, -b);
        precision.set(i, j, Double.isFinite(cross) ? cross : 0);
        precision.set(j, i, precision.get(i, j));
      }
    }
    var eigen = DecompositionFactory_DDRM.eig(d, true, true);
    if (!eigen.decompose(precision)) {
      return Gaussian.standard(point);
    }
    double[] covariance = new double[d * d];
    for (int k = 0; k < d; k++) {
      double[] axis = eigen.getEigenVector(k).data.clone();
      Arrays.setAll(axis, i -> axis[i] * steps[i]);
      double variance =
          widening
              * widening
              / Math.max(
                  Math.abs(eigen.getEigenvalue(k).real), Arrays.stream(axis).map(x -> x * x).sum());
      Arrays.setAll(
          covariance, cell -> covariance[cell] + variance * axis[cell / d] * axis[cell % d]);
    }
    return new Gaussian(point, covariance);
  }

  private double deviation(int axis) {
    double step = 1;
    for (double curvature = curvature(axis, step);
        !(curvature < 2) && step > 1e-12;
        curvature = curvature(axis, step)) {
      step *=
          Double.isFinite(curvature)
              ? Math.max(0.05, Math.min(0.6, 1 / Math.sqrt(curvature)))
              : 0.25;
    }
    return step;
  }

  /** The second difference; next to a bound, twice the one-sided difference. */
  private double curvature(int axis, double step) {
    double up = logDensity - moved(axis, step, axis, 0);
    double down = logDensity - moved(axis, -step, axis, 0);
    return Double.isFinite(up + down) ? up + down : 2 * Math.abs(Math.min(up, down));
  }

  private double moved(int i, double byI, int j, double byJ) {
    double[] at = point.clone();
    at[i] += byI;
    at[j] += byJ;
    return density.at(at);
  }
}
