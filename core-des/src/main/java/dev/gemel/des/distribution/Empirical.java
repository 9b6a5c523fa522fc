package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A discrete distribution on given values with given weights. */
public final class Empirical implements Distribution {
  private final double[] values;
  private final double[] cumulative;
  private final double mean;

  /** The values must rise. The weights may be 0, and need not sum to 1. */
  public Empirical(double[] values, double[] weights) {
    if (values.length != weights.length || values.length == 0) {
      throw new IllegalArgumentException(
          weights.length + " weights do not fit " + values.length + " values");
    }
    double sum = 0;
    for (int i = 0; i < values.length; i++) {
      Require.ordered("0", 0, "a weight", weights[i]);
      Require.positive("the step to the next value", i == 0 ? 1 : values[i] - values[i - 1]);
      sum += weights[i] * values[i];
    }
    this.values = values.clone();
    cumulative = RandomStream.cumulative(weights);
    double total = cumulative[values.length - 1];
    Require.positive("the sum of the weights", total);
    Arrays.setAll(cumulative, i -> cumulative[i] / total);
    mean = sum / total;
  }

  @Override
  public double mean() {
    return mean;
  }

  @Override
  public double variance() {
    return IntStream.range(0, values.length)
        .mapToDouble(i -> chance(i) * Math.pow(values[i] - mean, 2))
        .sum();
  }

  @Override
  public double min() {
    return values[0];
  }

  @Override
  public double max() {
    return values[values.length - 1];
  }

  @Override
  public double logDensity(double x) {
    int at = Arrays.binarySearch(values, x);
    return at < 0 ? Double.NEGATIVE_INFINITY : Math.log(chance(at));
  }

  @Override
  public double cdf(double x) {
    int at = Arrays.binarySearch(values, x);
    return at == -1 ? 0 : cumulative[at < 0 ? -at - 2 : at];
  }

  @Override
  public double logSurvival(double x) {
    return Math.log1p(-cdf(x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    double share = -Math.expm1(logSurvival);
    int at = Arrays.binarySearch(cumulative, share);
    at = Math.min(values.length - 1, at < 0 ? -at - 1 : at);
    while (at > 0 && cumulative[at - 1] >= share) {
      at--;
    }
    return values[at];
  }

  @Override
  public double sample(RandomStream random) {
    return values[random.pick(cumulative)];
  }

  private double chance(int i) {
    return cumulative[i] - (i == 0 ? 0 : cumulative[i - 1]);
  }
}
