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
    value = Variable.requireFinite(this.name, initial);
  }

  public double get() {
    return value;
  }

  /** Changes the value discontinuously. */
  public void set(double to) {
    Variable.requireFinite(name, to);
    recordHistory();
    value = to;
    recordHistory();
  }

  /**
   * A term of its derivative with respect to time. The function may read the clock and any
   * variable, and must change nothing.
   */
  public Rate rate(DoubleSupplier derivative) {
    return new Rate(this, derivative);
  }

  /** Records its trajectory from now on. */
  public Continuous keepHistory() {
    if (history == null) {
      history = new History(engine, name, History.Shape.CURVE);
      recordHistory();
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

  void recordHistory() {
    if (history != null) {
      history.add(engine.now(), value);
    }
  }
}
