package dev.gemel.des.process;

import dev.gemel.des.internal.Require;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.nonstiff.ClassicalRungeKuttaIntegrator;
import org.apache.commons.math3.ode.nonstiff.DormandPrince853Integrator;

/** How differential equations are solved. Immutable. */
public final class Integration {
  private static final int DEFAULT_MAX_STEPS = 1_000_000;

  /** 0 for fixed steps. */
  private final double tolerance;

  private final double step;
  final int maxSteps;

  private Integration(double tolerance, double step, int maxSteps) {
    this.tolerance = tolerance;
    this.step = Require.positive("a step", step);
    this.maxSteps = (int) Require.positive("the number of steps", maxSteps);
  }

  /**
   * Dormand-Prince 8(5,3), with this absolute and relative error in each step. The default is
   * 1e-10.
   */
  public static Integration adaptive(double tolerance) {
    return new Integration(
        Require.positive("a tolerance", tolerance), Double.MAX_VALUE, DEFAULT_MAX_STEPS);
  }

  /** The classical Runge-Kutta method of order 4. An event cuts a step short. */
  public static Integration fixed(double step) {
    return new Integration(0, step, DEFAULT_MAX_STEPS);
  }

  /**
   * Limits the length of a step. A condition that holds for less than a quarter of one can be
   * missed.
   */
  public Integration longestStep(double length) {
    return new Integration(tolerance, Math.min(step, length), maxSteps);
  }

  /**
   * Limits the steps from one event to the next, so that a condition that never holds is an error.
   * The default is a million.
   */
  public Integration mostSteps(int count) {
    return new Integration(tolerance, step, count);
  }

  FirstOrderIntegrator integrator() {
    return tolerance == 0
        ? new ClassicalRungeKuttaIntegrator(step)
        : new DormandPrince853Integrator(0, step, tolerance, tolerance);
  }
}
