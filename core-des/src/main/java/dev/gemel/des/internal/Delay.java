package dev.gemel.des.internal;

/** The one check of a span of simulated time. */
public final class Delay {
  private Delay() {}

  public static double require(double delay) {
    if (!(delay >= 0 && delay <= Double.MAX_VALUE)) {
      throw new IllegalArgumentException("a delay must be 0 or more and finite, not " + delay);
    }
    return delay;
  }
}
