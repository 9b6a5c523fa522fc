package dev.gemel.inference.fit;

/**
 * A posterior predictive check of one statistic of the sample.
 *
 * @param pValue the probability that a new sample from the posterior has a larger one; near 0 or 1,
 *     the family cannot reproduce this feature of the data
 */
public record Check(String statistic, double observed, double pValue) {
  public boolean fails() {
    return pValue < 0.01 || pValue > 0.99;
  }
}
