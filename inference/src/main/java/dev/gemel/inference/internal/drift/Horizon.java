package dev.gemel.inference.internal.drift;

import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** The period that a forecast covers, divided into steps within which inputs are constant. */
public final class Horizon {
  private static final int FINE_STEP = 180;
  private static final int MAX_FINE_STEPS = 1000;

  private final double at;
  private final double length;
  private final double[] starts;

  /** The seconds of a whole step. */
  final int step;

  /** The start, and the middle of each step, on the wall clock. */
  final double wallClock;

  final double[] middles;

  /** From {@code at}, in seconds since the epoch, for {@code length} seconds. */
  public Horizon(double at, double length, Slots calendar) {
    this.at = at;
    this.length = length;
    wallClock = calendar.wallClock(at);
    step = length <= FINE_STEP * MAX_FINE_STEPS ? FINE_STEP : Slots.SECONDS;
    DoubleStream.Builder times = DoubleStream.builder().add(at);
    for (double t = calendar.end(at) - Slots.SECONDS; t < at + length; t += step) {
      if (t > at) {
        times.add(t);
      }
    }
    double[] absolute = times.build().toArray();
    starts = Arrays.stream(absolute).map(t -> t - at).toArray();
    middles =
        Arrays.stream(absolute)
            .map(calendar::wallClock)
            .map(time -> (time + (Math.floor(time / step) + 1) * step) / 2)
            .toArray();
  }

  public double at() {
    return at;
  }

  public double length() {
    return length;
  }

  /** When each step starts, in seconds after {@link #at}. */
  public double[] starts() {
    return starts.clone();
  }

  /** A path that has this value in every step. */
  public double[] constant(double value) {
    double[] path = new double[starts.length];
    Arrays.fill(path, value);
    return path;
  }

  /** The slot of each step. */
  public long[] slots() {
    return Arrays.stream(middles).mapToLong(Slots::containing).toArray();
  }
}
