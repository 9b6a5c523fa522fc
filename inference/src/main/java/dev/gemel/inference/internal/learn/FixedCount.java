package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.drift.IntervalMeasurement;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The exact posterior of a whole number that is redrawn from its prior with a tiny probability at
 * each observation. The arrays are indexed by that number.
 */
final class FixedCount extends Stateful<FixedCount> {
  private static final double CHANGE_PROBABILITY = 1e-5;

  private final @Nullable MeanPrior meanPrior;
  @Stored private double[] prior = {};
  @Stored private double[] probabilities = {};

  FixedCount(@Nullable MeanPrior meanPrior) {
    this.meanPrior = meanPrior;
    extendSupport(meanPrior == null ? 4 : meanPrior.mean() + 2 * meanPrior.sd());
  }

  /** Observes that it is from {@code low} to below {@code high}; returns the log likelihood. */
  double observe(double low, double high) {
    extendSupport(low);
    double total = 0;
    for (int count = 0; count < probabilities.length; count++) {
      double before =
          (1 - CHANGE_PROBABILITY) * probabilities[count] + CHANGE_PROBABILITY * prior[count];
      probabilities[count] =
          before * (count >= low && count < high ? 1 : IntervalMeasurement.ERROR);
      total += probabilities[count];
    }
    for (int count = 0; count < probabilities.length; count++) {
      probabilities[count] /= total;
    }
    return Math.log(total);
  }

  Weights posterior() {
    return Weights.ofLogs(Arrays.stream(probabilities).map(Math::log).toArray());
  }

  /**
   * Extends the support well above this count. New values take the likelihood of the highest one so
   * far.
   */
  private void extendSupport(double count) {
    int known = probabilities.length;
    if (4 * count < known) {
      return;
    }
    double[] wider = new double[(int) (8 * count) + 8];
    Arrays.setAll(wider, this::priorWeight);
    double sum = Arrays.stream(wider).sum();
    prior = Arrays.stream(wider).map(weight -> weight / sum).toArray();
    double ratio = known == 0 ? 1 : probabilities[known - 1] / prior[known - 1];
    probabilities = Arrays.copyOf(probabilities, prior.length);
    for (int i = known; i < prior.length; i++) {
      probabilities[i] = ratio * prior[i];
    }
  }

  /** By default, each doubling is half as likely as the one before. */
  private double priorWeight(int count) {
    if (meanPrior == null) {
      return count == 0 ? 0.01 : 1.0 / count / (count + 1);
    }
    return Math.exp(meanPrior.distribution().logProbability(count - 0.5, count + 0.5)) + 1e-12;
  }
}
