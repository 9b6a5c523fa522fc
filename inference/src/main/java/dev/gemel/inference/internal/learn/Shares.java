package dev.gemel.inference.internal.learn;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The shares of some choices, of which most may be 0 or alike.
 *
 * @param listed how many of the first choices are in every draw
 * @param even a further share for each choice there is, listed or not; only a mean has one
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
public record Shares(int[] choices, double[] shares, int listed, double even) {
  /** One for each choice, in their order. */
  public static Shares of(double[] shares) {
    return new Shares(IntStream.range(0, shares.length).toArray(), shares, shares.length, 0);
  }

  /** One for each of so many choices. */
  public double[] dense(int size) {
    double[] dense = new double[size];
    Arrays.fill(dense, even);
    for (int i = 0; i < choices.length; i++) {
      dense[choices[i]] += shares[i];
    }
    return dense;
  }
}
