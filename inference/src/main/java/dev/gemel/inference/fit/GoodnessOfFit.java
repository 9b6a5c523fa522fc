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
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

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
    // Stephens's (1974) allowance for a finite sample.
    double scaledKs = ks * (Math.sqrt(n) + 0.12 + 0.11 / Math.sqrt(n));
    List<double[]> removed = removedDirections(target, mle);
    int largerKs = 1;
    int largerAd = 1;
    double[] steps = new double[GRID];
    for (int b = 0; b < BRIDGES; b++) {
      Arrays.setAll(steps, k -> random.normal());
      removed.forEach(direction -> projectOut(direction, steps));
      double height = 0;
      double farthest = 0;
      double squares = 0;
      for (int k = 1; k < GRID; k++) {
        height += steps[k - 1] / Math.sqrt(GRID);
        farthest = Math.max(farthest, Math.abs(height));
        squares += height * height * GRID / (k * (GRID - k));
      }
      // What a grid misses of the maximum (Siegmund, 1979), and of the integral at its ends.
      largerKs += farthest + 0.5826 / Math.sqrt(GRID) >= scaledKs ? 1 : 0;
      largerAd += squares + 1.0 / GRID >= ad ? 1 : 0;
    }
    return new Goodness(ks, largerKs / (BRIDGES + 1.0), ad, largerAd / (BRIDGES + 1.0));
  }

  private static double[] transform(FitPosterior target, Distribution fitted, RandomStream random) {
    DoubleStream.Builder shares = DoubleStream.builder();
    for (WeightedObservation cell : target.exact.list) {
      double half = cell.isValue() ? tick(target) / 2 : 0;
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

  private static double tick(FitPosterior target) {
    return target.form.isDiscrete() ? 1 : target.exact.tick;
  }

  /** An orthonormal basis of the constant and of how each parameter changes the grid's chances. */
  private static List<double[]> removedDirections(FitPosterior target, double[] mle) {
    List<double[]> basis = new ArrayList<>();
    addDirection(basis, DoubleStream.generate(() -> 1).limit(GRID).toArray());
    if (!target.exact.list.stream().allMatch(WeightedObservation::isValue)) {
      return basis;
    }
    Function<Distribution, double[]> chances = gridOf(target.distribution(mle), tick(target));
    double[] before = chances.apply(target.distribution(mle));
    List<Parameter> parameters = target.form.parameters();
    for (int j = 0; j < mle.length; j++) {
      double[] values = target.parameters(mle);
      Arrays.setAll(
          values, i -> values[i] / (parameters.get(i).role().hasUnit() ? target.exact.unit : 1));
      // Fitting a whole number, or a uniform's bounds, takes nothing away in a large sample.
      if (parameters.get(j).role() != Parameter.Role.COUNT
          && target.form.family() != Family.UNIFORM) {
        values[j] -= 1e-7 * (values[j] == 0 ? 1 : Math.abs(values[j]));
        try {
          double[] after = chances.apply(target.form.of(values));
          Arrays.setAll(after, k -> after[k] - before[k]);
          addDirection(basis, after);
        } catch (IllegalArgumentException atItsLimit) {
          // A parameter at the end of its range was not free to move, and removes nothing.
        }
      }
    }
    return basis;
  }

  /** The chances that a distribution gives to parts that are equally likely under the fit. */
  private static Function<Distribution, double[]> gridOf(Distribution fitted, double tick) {
    double[] lows = new double[GRID];
    double[] within = new double[GRID];
    for (int k = 1; k < GRID; k++) {
      double x = fitted.quantile((double) k / GRID);
      lows[k] = tick == 0 ? x : (Math.rint(x / tick) - 0.5) * tick;
      double below = fitted.cdf(lows[k]);
      within[k] =
          tick == 0 ? 0 : ((double) k / GRID - below) / (fitted.cdf(lows[k] + tick) - below);
    }
    return other -> {
      double[] chances = new double[GRID];
      double last = 0;
      for (int k = 1; k <= GRID; k++) {
        double next =
            k == GRID
                ? 1
                : (1 - within[k]) * other.cdf(lows[k]) + within[k] * other.cdf(lows[k] + tick);
        chances[k - 1] = next - last;
        last = next;
      }
      return chances;
    };
  }

  private static void addDirection(List<double[]> basis, double[] direction) {
    double whole = Math.sqrt(dot(direction, direction));
    basis.forEach(known -> projectOut(known, direction));
    double rest = Math.sqrt(dot(direction, direction));
    if (rest > 1e-4 * whole && rest > 1e-14) {
      basis.add(Arrays.stream(direction).map(x -> x / rest).toArray());
    }
  }

  private static void projectOut(double[] unit, double[] vector) {
    double along = dot(unit, vector);
    for (int k = 0; k < vector.length; k++) {
      vector[k] -= along * unit[k];
    }
  }

  private static double dot(double[] a, double[] b) {
    return VectorVectorMult_DDRM.innerProd(
        DMatrixRMaj.wrap(a.length, 1, a), DMatrixRMaj.wrap(b.length, 1, b));
  }
}
