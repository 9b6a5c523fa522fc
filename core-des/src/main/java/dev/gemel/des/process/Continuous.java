package dev.gemel.des.process;

import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A number that moves under differential equations while processes {@linkplain
 * Environment#workUntil work} on it.
 */
public final class Continuous {
  /** One term of a variable's derivative. The terms of all processes that work on it add up. */
  public static final class Rate {
    final Continuous variable;
    final DoubleSupplier derivative;

    private Rate(Continuous variable, DoubleSupplier derivative) {
      this.variable = variable;
      this.derivative = derivative;
    }
  }

  final Engine engine;
  double value;
  private final String name;
  private @Nullable History history;

  public Continuous(Environment env, String name, double initial) {
    engine = env.engine;
    this.name = env.pathTo(name);
    value = requireFinite(initial);
  }

  public double get() {
    return value;
  }

  /** Makes it jump. */
  public void set(double to) {
    requireFinite(to);
    note();
    value = to;
    note();
  }

  /**
   * Its change in a unit of time. The function may read the clock and any variable, and must change
   * nothing.
   */
  public Rate rate(DoubleSupplier derivative) {
    return new Rate(this, derivative);
  }

  /** Keeps its path from now on. */
  public Continuous keepHistory() {
    if (history == null) {
      history = new History(engine, name, History.Shape.CURVE);
      note();
    }
    return this;
  }

  public History history() {
    return History.require(history, name);
  }

  @Override
  public String toString() {
    return name;
  }

  void note() {
    if (history != null) {
      history.add(engine.now(), value);
    }
  }

  private double requireFinite(double x) {
    if (!Double.isFinite(x)) {
      throw new IllegalArgumentException(name + " cannot be " + x + "; give it a finite number");
    }
    return x;
  }
}
