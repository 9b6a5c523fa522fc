package dev.gemel.inference.internal.correction;

import dev.gemel.inference.score.Draws;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.stat.StatUtils;

/**
 * Weighs a grid of corrections by the loss that each would have had on past forecasts. That is a
 * Gibbs posterior (Bissiri, Holmes and Walker, 2016) with the CRPS as its loss, so it assumes no
 * distribution of the errors. Mutable.
 */
public final class CorrectionPosterior {
  private static final double[] SCALES = {
    0.25, 0.4, 0.55, 0.7, 0.8, 0.88, 0.95, 1, 1.05, 1.13, 1.25, 1.45, 1.8, 2.5, 4
  };
  private static final double[] STRETCHES = {0.3, 0.45, 0.62, 0.8, 1, 1.25, 1.6, 2.2, 3.2};
  private static final double[] POOLINGS = {0, 0.15, 0.3, 0.45, 0.6, 0.8, 1};

  // The scales of Laplace priors for the logs of the first two.
  private static final double SCALE_SPREAD = 0.15;
  private static final double STRETCH_SPREAD = 0.3;

  /** The prior probability that the forecasts need no correction. */
  private static final double RIGHT = 0.3;

  /** They are corrected once that probability is below this. */
  private static final double DOUBTED = 0.2;

  /** The CRPS is taken as twice the mean pinball loss at so many quantiles. */
  private static final int QUANTILES = 10;

  private static final List<QuantileCorrection> GRID = grid();
  private static final int NO_CORRECTION = GRID.indexOf(QuantileCorrection.NONE);
  private static final Weights PRIOR = prior();

  private final double[] losses = new double[GRID.size()];
  private double count;

  /** What each correction would have lost on one forecast. Immutable. */
  public static final class Losses {
    private final float[] values = new float[GRID.size()];

    /** Both forecasts are given by their {@link #quantiles}. */
    public Losses(double[] forecast, double[] reference, double outcome) {
      double median = (forecast[QUANTILES / 2 - 1] + forecast[QUANTILES / 2]) / 2;
      for (int q = 0; q < QUANTILES; q++) {
        double share = (q + 0.5) / QUANTILES;
        double own = forecast[q];
        double other = reference[q];
        for (int i = 0; i < values.length; i++) {
          double error = outcome - GRID.get(i).apply(own, median, other);
          values[i] += (float) (2 * error * (error < 0 ? share - 1 : share) / QUANTILES);
        }
      }
    }
  }

  /** All that it needs to know of a forecast. */
  public static double[] quantiles(Draws forecast) {
    return IntStream.range(0, QUANTILES)
        .mapToDouble(q -> forecast.quantile((q + 0.5) / QUANTILES))
        .toArray();
  }

  /** Adds a forecast, which counts as {@code weight} of one. */
  public void add(Losses forecast, double weight) {
    count += weight;
    for (int i = 0; i < losses.length; i++) {
      losses[i] += weight * forecast.values[i];
    }
  }

  /**
   * The posterior mean, or no correction while that is plausible. Losses count in units of the best
   * mean loss. For normal errors, half that unit would make them about a log likelihood, so this
   * allows for errors that are unequal and related.
   */
  public QuantileCorrection estimate() {
    double unit = Math.max(StatUtils.min(losses), losses[NO_CORRECTION] / 100) / count;
    if (!(unit > 0)) {
      return QuantileCorrection.NONE;
    }
    Weights posterior = PRIOR.times(losses, -1 / unit);
    if (posterior.share(NO_CORRECTION) > DOUBTED) {
      return QuantileCorrection.NONE;
    }
    // The correction is about linear in these, so that their means are the mean correction.
    IntToDoubleFunction own = i -> (1 - GRID.get(i).pooling()) * GRID.get(i).scale();
    double pooling = posterior.mean(i -> GRID.get(i).pooling());
    double weight = posterior.mean(own);
    return weight < 1e-9
        ? new QuantileCorrection(1, 1, 1)
        : new QuantileCorrection(
            weight / (1 - pooling),
            posterior.mean(i -> own.applyAsDouble(i) * GRID.get(i).stretch()) / weight,
            pooling);
  }

  private static List<QuantileCorrection> grid() {
    List<QuantileCorrection> grid = new ArrayList<>();
    for (double pooling : POOLINGS) {
      for (double scale : SCALES) {
        for (double stretch : STRETCHES) {
          grid.add(new QuantileCorrection(scale, stretch, pooling));
        }
      }
    }
    return grid;
  }

  private static Weights prior() {
    Weights wrong =
        Weights.ofLogs(
            GRID.stream()
                .mapToDouble(
                    each ->
                        -Math.abs(Math.log(each.scale())) / SCALE_SPREAD
                            - Math.abs(Math.log(each.stretch())) / STRETCH_SPREAD
                            - each.pooling())
                .toArray());
    double[] shares = new double[GRID.size()];
    Arrays.setAll(shares, i -> (1 - RIGHT) * wrong.share(i) + (i == NO_CORRECTION ? RIGHT : 0));
    return Weights.of(shares);
  }
}
