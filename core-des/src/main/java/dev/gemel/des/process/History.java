package dev.gemel.des.process;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The values that a variable has had, and their times. */
public final class History {
  enum Shape {
    POINTS,
    STEPS,
    CURVE
  }

  private final Engine engine;
  private final String name;
  private final Shape shape;
  private double[] times = new double[16];
  private double[] values = new double[16];
  private int size;

  History(Engine engine, String name, Shape shape) {
    this.engine = engine;
    this.name = name;
    this.shape = shape;
  }

  static History require(@Nullable History history, String name) {
    if (history == null) {
      throw new IllegalStateException(
          name + " keeps no history; call keepHistory() before the run");
    }
    return history;
  }

  public double[] times() {
    return Arrays.copyOf(times, size);
  }

  public double[] values() {
    return Arrays.copyOf(values, size);
  }

  /** The values over time, up to now. */
  public Plot plot() {
    double[] xs = Arrays.copyOf(times, size + 1);
    xs[size] = engine.now();
    Plot plot = new Plot(name, Axis.spanning("time", xs), Axis.around(name, values()));
    return switch (shape) {
      case POINTS -> plot.dots(times(), values());
      case CURVE -> plot.line(times(), values());
      case STEPS ->
          plot.steps(
              xs,
              DoubleStream.concat(Arrays.stream(values()), DoubleStream.of(values[size - 1]))
                  .toArray());
    };
  }

  /** The share of tallied values in each bin, and for any other variable the share of time. */
  public Plot histogram() {
    double[] weights = new double[size];
    Arrays.setAll(
        weights,
        i -> shape == Shape.POINTS ? 1 : (i + 1 < size ? times[i + 1] : engine.now()) - times[i]);
    return Plot.histogram(name, values(), weights);
  }

  void add(double time, double value) {
    if (shape == Shape.STEPS && size > 0 && times[size - 1] == time) {
      size--;
    }
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      values = Arrays.copyOf(values, 2 * size);
    }
    times[size] = time;
    values[size++] = value;
  }
}
