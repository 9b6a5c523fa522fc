package dev.gemel.inference.score;

import java.util.Arrays;

/** Draws from a posterior or a forecast. Immutable. */
public final class Draws {
  private final double[] values;
  private final double[] sorted;
  private final double mean;
  private final double variance;

  public Draws(double... values) {
    if (values.length == 0) {
      throw new IllegalArgumentException("there must be at least one draw");
    }
    this.values = values.clone();
    sorted = values.clone();
    Arrays.sort(sorted);
    // Measured from the first value, so that equal draws have a variance of exactly 0.
    double sum = 0;
    for (double value : values) {
      sum += value - values[0];
    }
    mean = values[0] + sum / values.length;
    double squares = 0;
    for (double value : values) {
      squares += (value - mean) * (value - mean);
    }
    variance = values.length < 2 ? 0 : squares / (values.length - 1);
  }

  /** The draws in their original order. */
  public double[] values() {
    return values.clone();
  }

  public double mean() {
    return mean;
  }

  public double variance() {
    return variance;
  }

  public double sd() {
    return Math.sqrt(variance);
  }

  /** Interpolates between the order statistics (type 7 of Hyndman and Fan, 1996). */
  public double quantile(double p) {
    double position = p * (sorted.length - 1);
    int below = (int) position;
    int above = Math.min(below + 1, sorted.length - 1);
    return sorted[below] + (position - below) * (sorted[above] - sorted[below]);
  }

  /** Whether the central interval of this probability holds the value, ends included. */
  public boolean covers(double actual, double probability) {
    return quantile((1 - probability) / 2) <= actual && actual <= quantile((1 + probability) / 2);
  }

  /**
   * The continuous ranked probability score, by the fair estimator (Ferro, 2014). Lower is better.
   */
  public double crps(double actual) {
    int n = sorted.length;
    double error = 0;
    double spread = 0;
    for (int i = 0; i < n; i++) {
      error += Math.abs(sorted[i] - actual);
      spread += (2 * i - n + 1) * sorted[i];
    }
    return error / n - (n < 2 ? 0 : spread / n / (n - 1));
  }

  /**
   * The probability integral transform, uniform when the actual value is one more such draw. {@code
   * uniform} is a random number from 0 to 1 that breaks ties.
   */
  public double pit(double actual, double uniform) {
    int below = 0;
    int equal = 0;
    for (double value : sorted) {
      below += value < actual ? 1 : 0;
      equal += value == actual ? 1 : 0;
    }
    return (below + uniform * (equal + 1)) / (sorted.length + 1);
  }
}
