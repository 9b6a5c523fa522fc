package dev.gemel.inference.internal.aggregate;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Gaussian;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Counts whose mean is an exposure times {@code rate * exp(slopes · covariates)}. Given the slopes,
 * the rate has a gamma posterior. With the rate integrated out, that of the slopes is taken as
 * normal around its mode. Rows with nearly equal covariates are merged, which bounds the memory.
 */
final class PoissonRegression extends Stateful<PoissonRegression> {
  private static final int MAX_CELLS = 400;
  private static final int MAX_BINS = 60;

  /** The prior's standard deviation of a slope, for one standard deviation of its covariate. */
  private static final double SLOPE_SD = 1;

  @SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
  private record Cell(double[] covariates, double count, double exposure) {
    Cell with(Cell other) {
      double share = other.exposure > 0 ? other.exposure / (exposure + other.exposure) : 0;
      double[] mean = covariates.clone();
      Arrays.setAll(mean, j -> mean[j] + share * (other.covariates[j] - mean[j]));
      return new Cell(mean, count + other.count, exposure + other.exposure);
    }
  }

  /** A rate at the covariates' means, and a slope for each unit of them. */
  @SuppressWarnings("ArrayRecordComponent")
  record Coefficients(double rate, double[] means, double[] slopes) {
    double at(double[] covariates) {
      return rate * Math.exp(linear(covariates));
    }

    /** An unknown covariate is at its mean. No effect is beyond a factor of about 1,000. */
    private double linear(double[] covariates) {
      double sum = 0;
      for (int j = 0; j < slopes.length; j++) {
        sum += Double.isNaN(covariates[j]) ? 0 : slopes[j] * (covariates[j] - means[j]);
      }
      return Math.max(-7, Math.min(7, sum));
    }
  }

  @Stored private List<Cell> cells = new ArrayList<>();

  void add(double count, double exposure, double[] covariates) {
    Cell cell = new Cell(covariates.clone(), count, exposure);
    int last = cells.size() - 1;
    if (last >= 0 && Arrays.equals(cells.get(last).covariates, covariates)) {
      cells.set(last, cells.get(last).with(cell));
    } else {
      cells.add(cell);
    }
    if (cells.size() > 2 * MAX_CELLS) {
      merge(covariates.length);
    }
  }

  /** Gives what it has seen so far this much weight. */
  void discount(double factor) {
    cells.replaceAll(it -> new Cell(it.covariates, factor * it.count, factor * it.exposure));
  }

  private void merge(int size) {
    double[] means = means(size);
    double[] sds = sds(means);
    int bins = (int) Math.min(MAX_BINS, Math.pow(MAX_CELLS, 1.0 / size));
    Map<Integer, Cell> merged = new TreeMap<>();
    for (Cell cell : cells) {
      int key = 0;
      for (int j = 0; j < size; j++) {
        double share = 0.5 + (cell.covariates[j] - means[j]) / (7 * sds[j]);
        key = key * bins + (int) Math.max(0, Math.min(bins - 1, share * bins));
      }
      merged.merge(key, cell, Cell::with);
    }
    cells = new ArrayList<>(merged.values());
  }

  private double[] means(int size) {
    return IntStream.range(0, size).mapToDouble(j -> mean(x -> x[j])).toArray();
  }

  private double[] sds(double[] means) {
    return IntStream.range(0, means.length)
        .mapToDouble(j -> Math.sqrt(mean(x -> Math.pow(x[j] - means[j], 2))))
        .map(sd -> sd > 1e-12 ? sd : 1)
        .toArray();
  }

  private double mean(ToDoubleFunction<double[]> function) {
    double sum = 0;
    double weight = 0;
    for (Cell cell : cells) {
      if (!Double.isNaN(function.applyAsDouble(cell.covariates))) {
        sum += cell.exposure * function.applyAsDouble(cell.covariates);
        weight += cell.exposure;
      }
    }
    return weight > 0 ? sum / weight : 0;
  }

  /**
   * The posterior, with each count and exposure multiplied by {@code weight}. The prior of the rate
   * is worth {@code priorCount} in {@code priorExposure}.
   */
  Fitted fit(int size, double weight, double priorCount, double priorExposure) {
    return new Fitted(size, weight, priorCount, priorExposure);
  }

  /** Immutable. */
  final class Fitted {
    private final List<Cell> rows = List.copyOf(cells);
    private final double[] means;
    private final double[] sds;
    private final double weight;
    private final double count;
    private final double priorExposure;
    private final @Nullable Gaussian scaledSlopes;

    private Fitted(int size, double weight, double priorCount, double priorExposure) {
      this.weight = weight;
      this.priorExposure = priorExposure;
      means = means(size);
      sds = sds(means);
      count = priorCount + weight * rows.stream().mapToDouble(Cell::count).sum();
      scaledSlopes = size == 0 ? null : newton();
    }

    private Gaussian newton() {
      RealVector slopes = new ArrayRealVector(means.length);
      for (int step = 0; ; step++) {
        Coefficients effect = coefficients(slopes.toArray(), 1);
        RealVector gradient = slopes.mapMultiply(-1 / (SLOPE_SD * SLOPE_SD));
        RealVector first = new ArrayRealVector(means.length);
        RealMatrix second = first.outerProduct(first);
        double exposure = priorExposure;
        for (Cell row : rows) {
          RealVector scores = scores(row);
          double own = weight * row.exposure * effect.at(row.covariates);
          exposure += own;
          gradient.combineToSelf(1, weight * row.count, scores);
          first.combineToSelf(1, own, scores);
          second = second.add(scores.outerProduct(scores).scalarMultiply(own));
        }
        first.mapDivideToSelf(exposure);
        RealMatrix precision =
            second
                .scalarMultiply(1 / exposure)
                .subtract(first.outerProduct(first))
                .scalarMultiply(count);
        for (int j = 0; j < means.length; j++) {
          precision.addToEntry(j, j, 1 / (SLOPE_SD * SLOPE_SD));
        }
        RealMatrix covariance = new LUDecomposition(precision).getSolver().getInverse();
        RealVector move = covariance.operate(gradient.combine(1, -count, first));
        slopes = slopes.combine(1, Math.min(1, 0.5 / move.getNorm()), move);
        if (move.getNorm() < 1e-6 || step == 40) {
          return new Gaussian(slopes.toArray(), MathArrays.concatenate(covariance.getData()));
        }
      }
    }

    private RealVector scores(Cell row) {
      double[] scores = new double[means.length];
      Arrays.setAll(
          scores,
          j -> Double.isNaN(row.covariates[j]) ? 0 : (row.covariates[j] - means[j]) / sds[j]);
      return new ArrayRealVector(scores, false);
    }

    private Coefficients coefficients(double[] scaled, double rate) {
      return new Coefficients(rate, means, MathArrays.ebeDivide(scaled, sds));
    }

    Coefficients draw(RandomStream random) {
      return given(
          scaledSlopes == null ? new double[0] : scaledSlopes.sample(random), random.gamma(count));
    }

    Coefficients estimate() {
      return given(scaledSlopes == null ? new double[0] : scaledSlopes.mean(), count);
    }

    private Coefficients given(double[] scaled, double events) {
      Coefficients effect = coefficients(scaled, 1);
      double exposure = priorExposure;
      for (Cell row : rows) {
        exposure += weight * row.exposure * effect.at(row.covariates);
      }
      return coefficients(scaled, Math.max(1e-9, events) / exposure);
    }
  }
}
