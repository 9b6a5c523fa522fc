package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;

/** A mixture of lognormals, which can take almost any shape: several modes, a heap near zero. */
public final class LognormalMixture implements Distribution {
  private static final double ROOT_TWO_PI = Math.sqrt(2 * Math.PI);

  /** Sums below this are redone in logs, so that the tails do not underflow. */
  private static final double TINY = 1e-280;

  private final double[] weights;
  private final double[] cumulative;
  private final Lognormal[] parts;

  /** The weights need not sum to 1. */
  public LognormalMixture(double[] weights, Lognormal... parts) {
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
    double mean = 0;
    for (int i = 0; i < parts.length; i++) {
      mean += weights[i] * parts[i].mean();
    }
    return mean;
  }

  @Override
  public double logDensity(double x) {
    if (x <= 0) {
      return Double.NEGATIVE_INFINITY;
    }
    double logX = Math.log(x);
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      double z = (logX - parts[i].mu()) / parts[i].sigma();
      sum += weights[i] / parts[i].sigma() * Math.exp(-0.5 * z * z);
    }
    return sum > TINY ? Math.log(sum / ROOT_TWO_PI) - logX : logSum(part -> part.logDensity(x));
  }

  @Override
  public double cdf(double x) {
    return x <= 0 ? 0 : tail(x, 1);
  }

  @Override
  public double logSurvival(double x) {
    if (x <= 0) {
      return 0;
    }
    double survival = tail(x, -1);
    return survival > TINY ? Math.log(survival) : logSum(part -> part.logSurvival(x));
  }

  @Override
  public double sample(RandomStream random) {
    return parts[random.pick(cumulative)].sample(random);
  }

  private double tail(double x, int side) {
    double logX = Math.log(x);
    double sum = 0;
    for (int i = 0; i < parts.length; i++) {
      sum += weights[i] * StandardNormal.cdf(side * (logX - parts[i].mu()) / parts[i].sigma());
    }
    return Math.min(1, sum);
  }

  private double logSum(ToDoubleFunction<Lognormal> logTerm) {
    double[] terms = Arrays.stream(parts).mapToDouble(logTerm).toArray();
    double top = Arrays.stream(terms).max().orElseThrow();
    double sum = 0;
    for (int i = 0; i < terms.length; i++) {
      sum += weights[i] * Math.exp(terms[i] - top);
    }
    return top == Double.NEGATIVE_INFINITY ? top : top + Math.log(sum);
  }

  @Override
  public String toString() {
    return "LognormalMixture" + Arrays.toString(weights) + Arrays.toString(parts);
  }
}
