package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;

/**
 * Tests the daily shape of a pattern on days that it was not fitted to. A filter that adapts fast
 * predicts the next measurement almost as well without a pattern, so its likelihood cannot do that.
 */
final class PatternCheck extends Stateful<PatternCheck> {
  /** A test lasts whole days, until a true pattern would have gained this log likelihood. */
  private static final double MIN_EXPECTED_GAIN = 10;

  private static final int TESTS = 2;

  // Today's sums. Counts are Poisson, in proportion to their exposures or to those times the
  // pattern.
  @Stored private double count;
  @Stored private double exposure;
  @Stored private double expected;
  @Stored private double countLogs;
  @Stored private double expectedLogs;

  // The log likelihood ratio of the pattern to a constant on earlier days, and its mean if true.
  @Stored private double gain;
  @Stored private double expectedGain;

  @Stored private long passedInARow;

  void add(PoissonCount measured, double logPattern) {
    double usual = measured.exposure() * Math.exp(logPattern);
    count += measured.count();
    exposure += measured.exposure();
    expected += usual;
    countLogs += measured.count() * logPattern;
    expectedLogs += usual * logPattern;
  }

  void closeDay() {
    if (count > 0 && expected > 0) {
      double logMean = Math.log(expected / exposure);
      gain += countLogs - count * logMean;
      expectedGain += count * (expectedLogs / expected - logMean);
    }
    if (expectedGain >= MIN_EXPECTED_GAIN) {
      passedInARow = gain > expectedGain / 2 ? passedInARow + 1 : 0;
      gain = 0;
      expectedGain = 0;
    }
    count = 0;
    exposure = 0;
    expected = 0;
    countLogs = 0;
    expectedLogs = 0;
  }

  boolean isBorneOut() {
    return passedInARow >= TESTS;
  }
}
