package dev.gemel.inference.internal.drift;

import dev.gemel.inference.internal.pattern.WeeklyPattern;

/** Normal priors for a log level at the time when it began, and for its response to pressure. */
record LevelPrior(
    double time, double mean, double variance, double response, double responseVariance) {
  private static final double RESPONSE_VARIANCE = 0.25;

  LevelPrior(double time, double mean, double variance) {
    this(time, mean, variance, 0, RESPONSE_VARIANCE);
  }

  LevelPrior with(GaussianSumFilter.Normal learned) {
    return new LevelPrior(time, mean, variance, learned.mean(), learned.variance());
  }

  /** A pattern has absorbed the usual level, so around one the prior is vague. */
  GaussianSumFilter filter(Dynamics dynamics, WeeklyPattern pattern) {
    return new GaussianSumFilter(
        dynamics,
        pattern.isFlat()
            ? new GaussianSumFilter.Normal(mean, variance)
            : new GaussianSumFilter.Normal(0, 1),
        new GaussianSumFilter.Normal(response, responseVariance));
  }
}
