package dev.gemel.twin.internal.sensor;

/**
 * The likelihood of one reading: rounded normal noise, mixed with Cauchy outliers.
 *
 * <p>Where too few particles would match the exact value, normal jitter is added to both the
 * reading and its noise model. This is noisy ABC, which loses a little information and adds no bias
 * (Dean, Singh, Jasra and Peters, 2014).
 *
 * @param check the index of its sensor among the block's checks
 * @param value NaN for a count that cannot be used
 * @param scale its noise relative to that of a small value
 */
record ObservationLikelihood(
    int check, double value, double jittered, double jitter, double scale) {
  private static final double OUTLIER_PROBABILITY = 0.002;

  /** The chance of this reading by ordinary noise of this size, if the truth is {@code actual}. */
  double ordinary(double actual, double noise) {
    double sd = noise * scale;
    if (jitter > 0) {
      // Noise well under a half is mostly rounded away.
      double variance =
          jitter * jitter + (sd < 0.5 ? Math.min(sd * sd, 2 * kernel(1, sd)) : sd * sd);
      return (1 - OUTLIER_PROBABILITY)
          * kernel(jittered - actual, Math.sqrt(variance))
          / Math.sqrt(2 * Math.PI * variance);
    }
    double mass = kernel(value - actual, sd);
    // No sensor shows less than nothing.
    for (int below = 1; value == 0 && actual + below < 5 * sd; below++) {
      mass += kernel(actual + below, sd);
    }
    return mass == 0
        ? 0
        : (1 - OUTLIER_PROBABILITY)
            * mass
            / (sd < 0.7 ? 1 + 2 * (kernel(1, sd) + kernel(2, sd)) : sd * Math.sqrt(2 * Math.PI));
  }

  /** The outlier part of the likelihood, which also covers a filter that has lost track. */
  double outlier(double actual) {
    double width = 1 + Math.sqrt(value);
    double off = (jittered - actual) / width;
    return OUTLIER_PROBABILITY / (Math.PI * width * (1 + off * off));
  }

  private static double kernel(double error, double sd) {
    return error == 0 ? 1 : Math.abs(error) > 7 * sd ? 0 : Math.exp(-error * error / (2 * sd * sd));
  }
}
