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
 * The trajectory of the continuous variables from one event to the next. Conditions are tested four
 * times in each step, and the first instant at which one holds is found by bisection on the
 * integrator's interpolant.
 */
final class OdeTrajectory implements FirstOrderDifferentialEquations, StepHandler {
  private static final int CHECKS_PER_STEP = 4;
  private static final double MAX_DURATION = 1e100;

  /** Stops the integrator. */
  private static final class ConditionMet extends RuntimeException {
    ConditionMet() {
      super(null, null, false, false);
    }
  }

  private final Engine engine;
  private final List<StateEventMonitor.Task> tasks;
  private final Integration method;
  private final Map<Continuous, Integer> indexes = new LinkedHashMap<>();

  /** The integrator counts time from here, so that a late start costs no precision. */
  private final double start;

  private int steps;

  OdeTrajectory(Engine engine, List<StateEventMonitor.Task> tasks, Integration method) {
    this.engine = engine;
    this.tasks = tasks;
    this.method = method;
    start = engine.now();
    tasks.forEach(
        task -> task.rates.forEach(rate -> indexes.putIfAbsent(rate.variable, indexes.size())));
  }

  /** Leaves the variables at {@code until}, or at the earlier time that it returns. */
  OptionalDouble integrate(double until) {
    if (indexes.isEmpty()) {
      return searchClock(until);
    }
    double[] state = indexes.keySet().stream().mapToDouble(Continuous::get).toArray();
    indexes.keySet().forEach(Continuous::recordHistory);
    FirstOrderIntegrator integrator = method.integrator();
    integrator.addStepHandler(this);
    try {
      integrator.integrate(this, 0, state, Math.min(MAX_DURATION, until - start), state);
      if (Double.isInfinite(until)) {
        throw stepLimitExceeded();
      }
      return OptionalDouble.empty();
    } catch (ConditionMet e) {
      return OptionalDouble.of(Math.min(until, engine.trialTime));
    } finally {
      engine.trialTime = Double.NaN;
    }
  }

  /** With no equations, only the clock can make a condition hold. */
  private OptionalDouble searchClock(double until) {
    DoublePredicate holds =
        elapsed -> {
          engine.trialTime = start + elapsed;
          return tasks.stream().anyMatch(StateEventMonitor.Task::holds);
        };
    double length = Math.min(MAX_DURATION, until - start);
    try {
      return holds.test(length)
          ? OptionalDouble.of(Math.min(until, start + bisect(holds, 0, length)))
          : OptionalDouble.empty();
    } finally {
      engine.trialTime = Double.NaN;
    }
  }

  @Override
  public int getDimension() {
    return indexes.size();
  }

  @Override
  public void computeDerivatives(double elapsed, double[] state, double[] derivatives) {
    setState(elapsed, state);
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
          derivatives[requireNonNull(indexes.get(rate.variable))] += term;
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
    if (++steps > method.maxSteps) {
      throw stepLimitExceeded();
    }
    double low = step.getPreviousTime();
    double length = step.getCurrentTime() - low;
    for (int check = CHECKS_PER_STEP - 1; check >= 0; check--) {
      double high = step.getCurrentTime() - length * check / CHECKS_PER_STEP;
      boolean reached = holdsAt(step, high);
      if (reached) {
        holdsAt(step, bisect(elapsed -> holdsAt(step, elapsed), low, high));
      }
      indexes.keySet().forEach(Continuous::recordHistory);
      if (reached) {
        throw new ConditionMet();
      }
      low = high;
    }
  }

  /** Bisects to the resolution of the clock, and returns the end at which the condition holds. */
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
    setState(elapsed, step.getInterpolatedState());
    return tasks.stream().anyMatch(StateEventMonitor.Task::holds);
  }

  private void setState(double elapsed, double[] state) {
    engine.trialTime = start + elapsed;
    indexes.forEach((variable, index) -> variable.value = state[index]);
  }

  private IllegalStateException stepLimitExceeded() {
    return new IllegalStateException(
        "no condition held in "
            + (steps - 1)
            + " steps from time "
            + start
            + " to "
            + engine.trialTime
            + " while "
            + tasks.stream()
                .limit(5)
                .map(task -> task.process.describe())
                .collect(Collectors.joining(" and "))
            + "; check the conditions, use runUntil, or allow more with Integration.mostSteps");
  }
}
