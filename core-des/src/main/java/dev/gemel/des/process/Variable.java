package dev.gemel.des.process;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number that keeps statistics of the values it is given. A tallied one counts each value once,
 * as for waits. A time-weighted one counts each for as long as it held, as for a queue's length.
 */
public final class Variable {
  /** Listens to a variable's changes. It must not block. */
  @FunctionalInterface
  public interface Monitor {
    void changed(double from, double to);
  }

  private final Engine engine;
  private final String name;
  private final boolean timeWeighted;
  private List<Monitor> monitors = List.of();
  private @Nullable History history;
  private double value;

  /** The time up to which a time-weighted variable has been integrated. */
  private double counted;

  /**
   * The sums are of differences from the first value, which avoids cancellation in the variance.
   */
  private double origin;

  private double weight;
  private double sum;
  private double squares;
  private double min = Double.POSITIVE_INFINITY;
  private double max = Double.NEGATIVE_INFINITY;

  private Variable(Environment env, String name, boolean timeWeighted, double value) {
    engine = env.engine;
    this.name = env.pathTo(name);
    this.timeWeighted = timeWeighted;
    this.value = requireFinite(this.name, value);
    counted = engine.now();
  }

  public static Variable tallied(Environment env, String name) {
    return env.statistics.add(new Variable(env, name, false, 0));
  }

  public static Variable timeWeighted(Environment env, String name, double initial) {
    return env.statistics.add(new Variable(env, name, true, initial));
  }

  public String name() {
    return name;
  }

  public double get() {
    return value;
  }

  public void set(double to) {
    requireFinite(name, to);
    if (engine.closed) {
      return;
    }
    double from = value;
    if (timeWeighted) {
      integrate();
    } else {
      count(to, 1);
    }
    value = to;
    if (history != null) {
      history.add(engine.now(), to);
    }
    for (int i = 0; i < monitors.size() && (from != to || !timeWeighted); i++) {
      monitors.get(i).changed(from, to);
    }
  }

  public void add(double change) {
    set(value + change);
  }

  /** The number of values, or the time that has passed. */
  public double n() {
    integrate();
    return weight;
  }

  /** The sum of the values, or their integral over time. */
  public double sum() {
    return n() * origin + sum;
  }

  /** Before anything has been counted, this and the extremes are the present value. */
  public double mean() {
    return n() == 0 ? value : origin + sum / weight;
  }

  /** The sample variance of tallied values, or the variance over time. */
  public double variance() {
    double divisor = timeWeighted ? n() : n() - 1;
    return divisor <= 0 ? 0 : Math.max(0, squares - sum * sum / weight) / divisor;
  }

  public double sd() {
    return Math.sqrt(variance());
  }

  /** A time-weighted value that was replaced within one instant does not count. */
  public double min() {
    return n() == 0 ? value : Math.min(min, value);
  }

  public double max() {
    return n() == 0 ? value : Math.max(max, value);
  }

  /** Clears the statistics and the history, and keeps the value. */
  public void reset() {
    counted = engine.now();
    weight = 0;
    sum = 0;
    squares = 0;
    min = Double.POSITIVE_INFINITY;
    max = Double.NEGATIVE_INFINITY;
    if (history != null) {
      history = null;
      keepHistory();
    }
  }

  /** The monitor is called after each tallied value, or each change of a time-weighted one. */
  public Variable onChange(Monitor monitor) {
    monitors = Stream.concat(monitors.stream(), Stream.of(monitor)).toList();
    return this;
  }

  /** Keeps each value from now on, with its time. */
  public Variable keepHistory() {
    if (history == null) {
      history =
          new History(engine, name, timeWeighted ? History.Shape.STEPS : History.Shape.POINTS);
      if (timeWeighted) {
        history.add(engine.now(), value);
      }
    }
    return this;
  }

  public History history() {
    return History.require(history, name);
  }

  @Override
  public String toString() {
    return name + " = " + value;
  }

  private void integrate() {
    double now = engine.clock.now();
    if (timeWeighted && now > counted) {
      count(value, now - counted);
      counted = now;
    }
  }

  private void count(double x, double by) {
    if (weight == 0) {
      origin = x;
    }
    double weighted = by * (x - origin);
    weight += by;
    sum += weighted;
    squares += weighted * (x - origin);
    min = x < min ? x : min;
    max = x > max ? x : max;
  }

  static double requireFinite(String name, double x) {
    if (!Double.isFinite(x)) {
      throw new IllegalArgumentException(name + " cannot be " + x + "; give it a finite number");
    }
    return x;
  }
}
