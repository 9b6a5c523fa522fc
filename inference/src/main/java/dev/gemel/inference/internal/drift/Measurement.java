package dev.gemel.inference.internal.drift;

/** A batch of evidence about the log of a level. */
public interface Measurement {

  /**
   * The normal approximation of the posterior after a measurement.
   *
   * @param logLikelihood the log predictive likelihood, up to a constant of the batch
   */
  record Updated(double logLikelihood, double mean, double variance) {}

  /** Conditions a normal prior for the log level, by assumed density filtering. */
  Updated update(double mean, double variance);

  /**
   * Whether an update took the measurement for an error, and so tells nothing of how far off it
   * was.
   */
  default boolean isOutlier(Updated updated) {
    return false;
  }

  /** Whether anything happened, as opposed to only time passing. */
  boolean isEventful();

  /** A known covariate on which the log level may depend linearly; 0 if there is none. */
  default double pressure() {
    return 0;
  }
}
