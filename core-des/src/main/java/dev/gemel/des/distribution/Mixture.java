package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** A draw from one of several distributions, each with its chance. */
public sealed class Mixture implements Distribution permits LognormalMixture {
  final double[] weights;
  private final double[] cumulative;
  private final Distribution[] parts;

  /** The weights need not sum to 1. */
  public Mixture(double[] weights, Distribution... parts) {
    if (weights.length != parts.length || parts.length == 0) {
      throw new IllegalArgumentException(
          weights.length + " weights do not fit " + parts.length + " parts");
    }
    this.cumulative = RandomStream.cumulative(weights);
    this.weights = new double[weights.length];
    for (int i = 0; i < weights.length; i++) {
      Require.positive("a weight", weights[i]);
      this.weights[i] = weights[i] / cumulative[weights.length - 1];
    }
    this.parts = parts.clone();
  }

  @Override
  public double mean() {
    return sum(Distribution::mean);
  }

  @Override
  public double variance() {
    double mean = mean();
    return Double.isFinite(mean)
        ? sum(part -> part.variance() + Math.pow(part.mean() - mean, 2))
        : Double.POSITIVE_INFINITY;
  }

  @Override
  public double min() {
    return Arrays.stream(parts).mapToDouble(Distribution::min).min().orElseThrow();
  }

  @Override
  public double max() {
    return Arrays.stream(parts).mapToDouble(Distribution::max).max().orElseThrow();
  }

  @Override
  public double logDensity(double x) {
    return logSum(part -> part.logDensity(x));
  }

  @Override
  public double cdf(double x) {
    return Math.min(1, sum(part -> part.cdf(x)));
  }

  @Override
  public double logSurvival(double x) {
    return Math.min(0, logSum(part -> part.logSurvival(x)));
  }

  @Override
  public double sample(RandomStream random) {
    return parts[random.pick(cumulative)].sample(random);
  }

  private double sum(ToDoubleFunction<Distribution> term) {
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      sum += weights[i] * term.applyAsDouble(parts[i]);
    }
    return sum;
  }

  private double logSum(ToDoubleFunction<Distribution> logTerm) {
    double[] terms = new double[parts.length];
    double top = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < terms.length; i++) {
      terms[i] = logTerm.applyAsDouble(parts[i]);
      top = Math.max(top, terms[i]);
    }
    double sum = 0;
    for (int i = 0; i < terms.length; i++) {
      sum += terms[i] == top ? weights[i] : weights[i] * Math.exp(terms[i] - top);
    }
    return top + Math.log(sum);
  }

  @Override
  public String toString() {
    return "Mixture" + Arrays.toString(weights) + Arrays.toString(parts);
  }
}
