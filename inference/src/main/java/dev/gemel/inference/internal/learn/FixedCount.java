package dev.gemel.inference.internal.learn;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.drift.IntervalMeasurement;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The exact posterior of a whole number that all but never changes. */
final class FixedCount {
  private static final double CHANGE = 1e-5;

  private final @Nullable MeanPrior guess;
  private double[] prior = {};
  private double[] chances = {};

  FixedCount(@Nullable MeanPrior guess) {
    this.guess = guess;
    cover(guess == null ? 4 : guess.mean() + 2 * guess.sd());
  }

  FixedCount(FixedCount other) {
    guess = other.guess;
    prior = other.prior;
    chances = other.chances.clone();
  }

  /** Learns that the number lies from {@code low} to below {@code high}; returns the log chance. */
  double observe(double low, double high) {
    cover(low);
    double total = 0;
    for (int count = 0; count < chances.length; count++) {
      double before = (1 - CHANGE) * chances[count] + CHANGE * prior[count];
      chances[count] = before * (count >= low && count < high ? 1 : IntervalMeasurement.ERROR);
      total += chances[count];
    }
    for (int count = 0; count < chances.length; count++) {
      chances[count] /= total;
    }
    return Math.log(total);
  }

  Weights posterior() {
    return Weights.ofLogs(Arrays.stream(chances).map(Math::log).toArray());
  }

  /** Makes room for numbers well above this one. They stand as the highest one so far did. */
  private void cover(double count) {
    int known = chances.length;
    if (4 * count < known) {
      return;
    }
    double[] wider = new double[(int) (8 * count) + 8];
    Arrays.setAll(wider, this::priorWeight);
    double sum = Arrays.stream(wider).sum();
    prior = Arrays.stream(wider).map(weight -> weight / sum).toArray();
    double ratio = known == 0 ? 1 : chances[known - 1] / prior[known - 1];
    chances = Arrays.copyOf(chances, prior.length);
    for (int i = known; i < prior.length; i++) {
      chances[i] = ratio * prior[i];
    }
  }

  /** Without a guess, each doubling is half as likely as the one before. */
  private double priorWeight(int count) {
    if (guess == null) {
      return count == 0 ? 0.01 : 1.0 / count / (count + 1);
    }
    return Math.exp(guess.distribution().logProbability(count - 0.5, count + 0.5)) + 1e-12;
  }

  Saved save() {
    return new Saved().put("prior", prior).put("chances", chances);
  }

  void restore(Saved saved) {
    prior = saved.numbers("prior");
    chances = saved.numbers("chances");
  }
}
