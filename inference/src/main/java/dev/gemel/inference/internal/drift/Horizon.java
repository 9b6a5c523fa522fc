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
  final double[] starts;
  final long[] slots;

  /** Where the middle of each step lies in its slot. */
  final double[] places;

  /** From {@code at}, in seconds since the epoch, for {@code length} seconds. */
  public Horizon(double at, double length, Slots calendar) {
    this.at = at;
    this.length = length;
    int step = length <= FINE_STEP * MAX_FINE_STEPS ? FINE_STEP : Slots.SECONDS;
    DoubleStream.Builder times = DoubleStream.builder().add(at);
    for (double t = calendar.end(at) - Slots.SECONDS; t < at + length; t += step) {
      if (t > at) {
        times.add(t);
      }
    }
    double[] absolute = times.build().toArray();
    starts = Arrays.stream(absolute).map(t -> t - at).toArray();
    slots = Arrays.stream(absolute).mapToLong(calendar::slot).toArray();
    places =
        Arrays.stream(absolute)
            .map(calendar::place)
            .map(place -> place + (step - (place + 0.5) * Slots.SECONDS % step) / 2 / Slots.SECONDS)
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
}
