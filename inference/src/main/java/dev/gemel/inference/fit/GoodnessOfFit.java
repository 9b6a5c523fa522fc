package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.des.random.RandomStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;

/**
 * Measures {@link Goodness} on the probability integral transform. An observation that is an
 * interval gets a random place in it, so the transform is uniform under the true distribution.
 *
 * <p>The p-values come from simulated Brownian bridges from which the directions that fitting
 * removes are projected out (Durbin, 1973), so no refit is needed.
 */
final class GoodnessOfFit {
  private static final int GRID = 128;
  private static final int BRIDGES = 999;

  private GoodnessOfFit() {}

  static Goodness of(FitPosterior target, double[] mle, RandomStream random) {
    double[] shares = transform(target, target.distribution(mle), random);
    int n = shares.length;
    double ks = 0;
    double ad = -n;
    for (int i = 0; i < n; i++) {
      ks = Math.max(ks, Math.max((i + 1.0) / n - shares[i], shares[i] - (double) i / n));
      ad -= (2 * i + 1.0) / n * Math.log(shares[i] * (1 - shares[n - 1 - i]));
    }
    // Stephens's (1974) finite-sample correction.
    double scaledKs = ks * (Math.sqrt(n) + 0.12 + 0.11 / Math.sqrt(n));
    List<RealVector> removed = removedDirections(target, mle);
    int largerKs = 1;
    int largerAd = 1;
    double[] steps = new double[GRID];
    RealVector view = new ArrayRealVector(steps, false);
    for (int b = 0; b < BRIDGES; b++) {
      Arrays.setAll(steps, k -> random.normal());
      removed.forEach(direction -> projectOut(direction, view));
      double height = 0;
      double farthest = 0;
      double squares = 0;
      for (int k = 1; k < GRID; k++) {
        height += steps[k - 1] / Math.sqrt(GRID);
        farthest = Math.max(farthest, Math.abs(height));
        squares += height * height * GRID / (k * (GRID - k));
      }
      // Discretisation corrections for the maximum (Siegmund, 1979) and the ends of the integral.
      largerKs += farthest + 0.5826 / Math.sqrt(GRID) >= scaledKs ? 1 : 0;
      largerAd += squares + 1.0 / GRID >= ad ? 1 : 0;
    }
    return new Goodness(ks, largerKs / (BRIDGES + 1.0), ad, largerAd / (BRIDGES + 1.0));
  }

  private static double[] transform(FitPosterior target, Distribution fitted, RandomStream random) {
    DoubleStream.Builder shares = DoubleStream.builder();
    for (WeightedObservation cell : target.exact.list()) {
      double half = cell.isValue() ? resolution(target) / 2 : 0;
      double from = Double.isInfinite(cell.low()) ? 0 : fitted.cdf(cell.low() - half);
      double to =
          cell.isValue() && half == 0
              ? from
              : Double.isInfinite(cell.high()) ? 1 : fitted.cdf(cell.high() + half);
      for (int i = 0; i < cell.weight(); i++) {
        shares.add(
            Math.max(
                1e-15,
                Math.min(1 - 1e-15, to > from ? from + random.uniform() * (to - from) : from)));
      }
    }
    return shares.build().sorted().toArray();
  }

  private static double resolution(FitPosterior target) {
    return target.form.isDiscrete() ? 1 : target.exact.resolution();
  }

  /**
   * An orthonormal basis of the constant and of how each parameter changes the grid's
   * probabilities.
   */
  private static List<RealVector> removedDirections(FitPosterior target, double[] mle) {
    List<RealVector> basis = new ArrayList<>();
    addDirection(basis, new ArrayRealVector(GRID, 1.0));
    if (!target.exact.list().stream().allMatch(WeightedObservation::isValue)) {
      return basis;
    }
    Function<Distribution, RealVector> masses =
        gridOf(target.distribution(mle), resolution(target));
    RealVector before = masses.apply(target.distribution(mle));
    List<Parameter> parameters = target.form.parameters();
    for (int j = 0; j < mle.length; j++) {
      double[] values = target.parameters(mle);
      Arrays.setAll(
          values, i -> values[i] / (parameters.get(i).role().hasUnit() ? target.exact.unit() : 1));
      // Fitting a whole number, or a uniform's bounds, removes no direction in a large sample.
      if (parameters.get(j).role() != Parameter.Role.COUNT
          && target.form.family() != Family.UNIFORM) {
        values[j] -= 1e-7 * (values[j] == 0 ? 1 : Math.abs(values[j]));
        try {
          addDirection(basis, masses.apply(target.form.of(values)).subtract(before));
        } catch (IllegalArgumentException atItsLimit) {
          // A parameter at the end of its range was not free to move, and removes nothing.
        }
      }
    }
    return basis;
  }

  /** The probabilities that a distribution gives to cells that are equally likely under the fit. */
  private static Function<Distribution, RealVector> gridOf(Distribution fitted, double resolution) {
    double[] lows = new double[GRID];
    double[] within = new double[GRID];
    for (int k = 1; k < GRID; k++) {
      double x = fitted.quantile((double) k / GRID);
      lows[k] = resolution == 0 ? x : (Math.rint(x / resolution) - 0.5) * resolution;
      double below = fitted.cdf(lows[k]);
      within[k] =
          resolution == 0
              ? 0
              : ((double) k / GRID - below) / (fitted.cdf(lows[k] + resolution) - below);
    }
    return other -> {
      double[] masses = new double[GRID];
      double last = 0;
      for (int k = 1; k <= GRID; k++) {
        double next =
            k == GRID
                ? 1
                : (1 - within[k]) * other.cdf(lows[k])
                    + within[k] * other.cdf(lows[k] + resolution);
        masses[k - 1] = next - last;
        last = next;
      }
      return new ArrayRealVector(masses, false);
    };
  }

  /** One step of Gram-Schmidt. */
  private static void addDirection(List<RealVector> basis, RealVector direction) {
    double whole = direction.getNorm();
    basis.forEach(known -> projectOut(known, direction));
    double rest = direction.getNorm();
    if (rest > 1e-4 * whole && rest > 1e-14) {
      basis.add(direction.mapDivide(rest));
    }
  }

  private static void projectOut(RealVector unit, RealVector vector) {
    vector.combineToSelf(1, -unit.dotProduct(vector), unit);
  }
}
