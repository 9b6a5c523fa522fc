package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;

/**
 * A renewal process on a clock that runs at speed {@code rate}. Exponential gaps of mean 1 make it
 * the Poisson process with that rate.
 */
public record Arrivals(Distribution gaps, Schedule rate) {
  public Arrivals {
    if (!(gaps.mean() > 0)) {
      throw new IllegalArgumentException("the mean gap between arrivals must be above 0");
    }
  }

  public static Arrivals of(Distribution gaps) {
    return new Arrivals(gaps, Schedule.constant(1));
  }

  /** No arrivals at all. */
  public static Arrivals none() {
    return new Arrivals(new Exponential(1), Schedule.constant(0));
  }
}
