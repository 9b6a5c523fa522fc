package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.internal.entity.DurationEffect;
import org.jspecify.annotations.Nullable;

/**
 * Durations drawn from {@code base} and multiplied by the {@code scale} in force when they begin.
 */
public record Durations(
    Distribution base,
    Schedule scale,
    @Internal @Nullable DurationEffect effect,
    @Internal @Nullable DurationClock clock) {
  /** The effect of an entity's attributes then gives its work, and the clock the time for that. */
  @Internal
  public Durations {}

  public Durations(Distribution base, Schedule scale) {
    this(base, scale, null, null);
  }

  public static Durations of(Distribution base) {
    return new Durations(base, Schedule.constant(1));
  }
}
