package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.function.DoublePredicate;
import java.util.stream.Collectors;
import org.apache.commons.math3.ode.FirstOrderDifferentialEquations;
import org.apache.commons.math3.ode.FirstOrderIntegrator;
import org.apache.commons.math3.ode.sampling.StepHandler;
import org.apache.commons.math3.ode.sampling.StepInterpolator;

/**
 * The path of the continuous variables from one event to the next. Conditions are tested four times
 * in each step, and the first instant at which one holds is found by bisection on the integrator's
 * interpolant.
 */
final class OdeTrajectory implements FirstOrderDifferentialEquations, StepHandler {
  private static final int LOOKS = 4;
  private static final double ENDLESS = 1e100;

  /** Stops the integrator. */
  private static final class Reached extends RuntimeException {
    Reached() {
      super(null, null, false, false);
    }
  }

  private final Engine engine;
  private final List<StateEventMonitor.Task> tasks;
  private final Integration method;
  private final Map<Continuous, Integer> places = new LinkedHashMap<>();

  /** The integrator counts time from here, so that a late start costs no precision. */
  private final double start;

  private int steps;

  OdeTrajectory(Engine engine, List<StateEventMonitor.Task> tasks, Integration method) {
    this.engine = engine;
    this.tasks = tasks;
    this.method = method;
    start = engine.now();
    tasks.forEach(
        task -> task.rates.forEach(rate -> places.putIfAbsent(rate.variable, places.size())));
  }

  /** Leaves the variables at {@code until}, or at the earlier time that it returns. */
  OptionalDouble follow(double until) {
    if (places.isEmpty()) {
      return followClock(until);
    }
    double[] state = places.keySet().stream().mapToDouble(Continuous::get).toArray();
    places.keySet().forEach(Continuous::note);
    FirstOrderIntegrator integrator = method.integrator();
    integrator.addStepHandler(this);
    try {
      integrator.integrate(this, 0, state, Math.min(ENDLESS, until - start), state);
      if (Double.isInfinite(until)) {
        throw endless();
      }
      return OptionalDouble.empty();
    } catch (Reached e) {
      return OptionalDouble.of(Math.min(until, engine.probe));
    } finally {
      engine.probe = Double.NaN;
    }
  }

  /** With no equations, only the clock can make a condition hold. */
  private OptionalDouble followClock(double until) {
    DoublePredicate holds =
        elapsed -> {
          engine.probe = start + elapsed;
          return tasks.stream().anyMatch(StateEventMonitor.Task::holds);
        };
    double length = Math.min(ENDLESS, until - start);
    try {
      return holds.test(length)
          ? OptionalDouble.of(Math.min(until, start + bisect(holds, 0, length)))
          : OptionalDouble.empty();
    } finally {
      engine.probe = Double.NaN;
    }
  }

  @Override
  public int getDimension() {
    return places.size();
  }

  @Override
  public void computeDerivatives(double elapsed, double[] state, double[] derivatives) {
    show(elapsed, state);
    Arrays.fill(derivatives, 0);
    for (StateEventMonitor.Task task : tasks) {
      try {
        for (Continuous.Rate rate : task.rates) {
          double term = rate.derivative.getAsDouble();
          if (!Double.isFinite(term)) {
            throw new ArithmeticException(
                "the rate of "
                    + rate.variable
                    + " is "
                    + term
                    + " at the value "
                    + rate.variable.value
                    + "; a trial step may pass the condition, so define the rate a little beyond"
                    + " it");
          }
          derivatives[requireNonNull(places.get(rate.variable))] += term;
        }
      } catch (RuntimeException e) {
        throw task.failure(e);
      }
    }
  }

  @Override
  public void init(double from, double[] state, double to) {}

  @Override
  public void handleStep(StepInterpolator step, boolean last) {
    if (++steps > method.mostSteps) {
      throw endless();
    }
    double low = step.getPreviousTime();
    double length = step.getCurrentTime() - low;
    for (int look = LOOKS - 1; look >= 0; look--) {
      double high = step.getCurrentTime() - length * look / LOOKS;
      boolean reached = holdsAt(step, high);
      if (reached) {
        holdsAt(step, bisect(elapsed -> holdsAt(step, elapsed), low, high));
      }
      places.keySet().forEach(Continuous::note);
      if (reached) {
        throw new Reached();
      }
      low = high;
    }
  }

  /** Goes on until the clock cannot tell the two ends apart, and returns the one where it holds. */
  private double bisect(DoublePredicate holds, double before, double after) {
    double low = before;
    double high = after;
    for (double middle = (low + high) / 2;
        start + low < start + middle && start + middle < start + high;
        middle = (low + high) / 2) {
      if (holds.test(middle)) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return high;
  }

  private boolean holdsAt(StepInterpolator step, double elapsed) {
    step.setInterpolatedTime(elapsed);
    show(elapsed, step.getInterpolatedState());
    return tasks.stream().anyMatch(StateEventMonitor.Task::holds);
  }

  private void show(double elapsed, double[] state) {
    engine.probe = start + elapsed;
    places.forEach((variable, place) -> variable.value = state[place]);
  }

  private IllegalStateException endless() {
    return new IllegalStateException(
        "no condition held in "
            + (steps - 1)
            + " steps from time "
            + start
            + " to "
            + engine.probe
            + " while "
            + tasks.stream()
                .limit(5)
                .map(task -> task.process.describe())
                .collect(Collectors.joining(" and "))
            + "; check the conditions, use runUntil, or allow more with Integration.mostSteps");
  }
}
