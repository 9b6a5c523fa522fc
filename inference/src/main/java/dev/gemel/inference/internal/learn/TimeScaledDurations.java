package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.entity.DurationClock;
import dev.gemel.des.internal.entity.DurationEffect;
import java.util.Arrays;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Durations from {@code base} that pass at a speed which is given for each step of a horizon. */
public final class TimeScaledDurations {
  private final Distribution base;
  private final double[] speed;
  private final Dependence dependence;

  /**
   * How durations were learned to depend on their entities and on the clock, in a run's time.
   *
   * @param effect its factor has a mean of 1 over recent entities
   * @param effects factors that are worth reporting, by name
   */
  public record Dependence(
      @Nullable DurationEffect effect, @Nullable DurationClock clock, Map<String, Double> effects) {
    public static final Dependence NONE = new Dependence(null, null, Map.of());
  }

  /** Takes the array over. */
  public TimeScaledDurations(Distribution base, double[] speed) {
    this(base, speed, Dependence.NONE);
  }

  public TimeScaledDurations(Distribution base, double[] speed, Dependence dependence) {
    this.dependence = dependence;
    this.base = base;
    this.speed = speed;
  }

  public Distribution base() {
    return base;
  }

  public TimeScaledDurations with(Dependence other) {
    return new TimeScaledDurations(base, speed, other);
  }

  public Dependence dependence() {
    return dependence;
  }

  public double[] speed() {
    return speed.clone();
  }

  /** The mean duration in the first step; at most 1e12, since a heavy tail may have none. */
  public double meanAtStart() {
    return Math.min(1e12, base.mean() / speed[0]);
  }

  public TimeScaledDurations faster(double factor) {
    return new TimeScaledDurations(
        base, Arrays.stream(speed).map(value -> factor * value).toArray(), dependence);
  }
}
