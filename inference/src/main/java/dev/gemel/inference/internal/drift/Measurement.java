package dev.gemel.inference.internal.drift;

/** A batch of evidence about the log of a level. */
public interface Measurement {

  /**
   * A normal belief after a measurement.
   *
   * @param logLikelihood how well the belief before predicted it, up to a constant of the batch
   */
  record Updated(double logLikelihood, double mean, double variance) {}

  /** Updates a normal belief about the log level and projects it back onto a normal one. */
  Updated update(double mean, double variance);

  /** Whether anything happened, as opposed to only time passing. */
  boolean isEventful();

  /** A known quantity that the log level may answer to in proportion; 0 if there is none. */
  default double pressure() {
    return 0;
  }
}
