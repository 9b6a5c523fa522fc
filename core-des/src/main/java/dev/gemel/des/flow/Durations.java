package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;

/**
 * Durations drawn from {@code base} and multiplied by the {@code scale} in force when they begin.
 */
public record Durations(Distribution base, Schedule scale) {
  public static Durations of(Distribution base) {
    return new Durations(base, Schedule.constant(1));
  }
}
