package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import java.util.Arrays;

/** Durations from {@code base} that pass at a speed which is given for each step of a horizon. */
public final class TimeScaledDurations {
  private final Distribution base;
  private final double[] speed;

  /** Takes the array over. */
  public TimeScaledDurations(Distribution base, double[] speed) {
    this.base = base;
    this.speed = speed;
  }

  public Distribution base() {
    return base;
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
        base, Arrays.stream(speed).map(value -> factor * value).toArray());
  }
}
