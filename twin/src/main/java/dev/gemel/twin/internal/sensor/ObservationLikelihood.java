package dev.gemel.twin.internal.sensor;

/**
 * A reading that simulations are held against, and how it may err. Errors are rounded normal, but
 * for a few that can have any size.
 *
 * <p>Where too few particles would hit the exact value, a normal blur is added to it and to the
 * model of its error alike. That loses a little information and brings no bias (Dean, Singh, Jasra
 * and Peters, 2014).
 *
 * @param check its sensor's place among the block's checks
 * @param value NaN for a count that cannot be used
 * @param scale how much more than a small value's this one's noise is
 */
record ObservationLikelihood(int check, double value, double blurred, double blur, double scale) {
  private static final double GROSS = 0.002;

  /** The chance of this reading by ordinary noise of this size, if the truth is {@code actual}. */
  double ordinary(double actual, double noise) {
    double sd = noise * scale;
    if (blur > 0) {
      // Noise well under a half is mostly rounded away.
      double variance = blur * blur + (sd < 0.5 ? Math.min(sd * sd, 2 * bell(1, sd)) : sd * sd);
      return (1 - GROSS)
          * bell(blurred - actual, Math.sqrt(variance))
          / Math.sqrt(2 * Math.PI * variance);
    }
    double mass = bell(value - actual, sd);
    // No sensor shows less than nothing.
    for (int below = 1; value == 0 && actual + below < 5 * sd; below++) {
      mass += bell(actual + below, sd);
    }
    return mass == 0
        ? 0
        : (1 - GROSS)
            * mass
            / (sd < 0.7 ? 1 + 2 * (bell(1, sd) + bell(2, sd)) : sd * Math.sqrt(2 * Math.PI));
  }

  /** Its chance as a gross error, or because the model has lost track. */
  double gross(double actual) {
    double width = 1 + Math.sqrt(value);
    double off = (blurred - actual) / width;
    return GROSS / (Math.PI * width * (1 + off * off));
  }

  private static double bell(double error, double sd) {
    return error == 0 ? 1 : Math.abs(error) > 7 * sd ? 0 : Math.exp(-error * error / (2 * sd * sd));
  }
}
