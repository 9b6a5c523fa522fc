package dev.gemel.inference.internal.aggregate;

/**
 * How many services ended in a period, and the server time that went into them.
 *
 * @param busyVariance that of the error in {@code busy}, where samples gave it
 * @param servers about how many were at work at once; 0 if {@code busy} is of whole services
 * @param signals their values in the period
 */
@SuppressWarnings("ArrayRecordComponent") // Never changed and never compared.
public record Completions(
    double from,
    double until,
    double count,
    double busy,
    double busyVariance,
    double servers,
    double[] signals) {

  public Completions with(double[] values) {
    return new Completions(from, until, count, busy, busyVariance, servers, values);
  }

  /**
   * The variance of the error in the time of one exponential service, if it is counted at samples
   * that are {@code interval} apart.
   */
  public static double samplingVariance(double mean, double interval) {
    double h = interval / mean;
    return mean * mean * (h < 0.01 ? h * h / 6 : h / Math.tanh(h / 2) - 2);
  }
}
