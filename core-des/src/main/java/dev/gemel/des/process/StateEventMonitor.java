package dev.gemel.des.process;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;

/** The processes that wait for a condition, and the equations that are active meanwhile. */
final class StateEventMonitor {
  /** One process's condition and rates. */
  static final class Task {
    final SimProcess process;
    final List<Continuous.Rate> rates;
    private final BooleanSupplier condition;
    private boolean met;

    private Task(SimProcess process, BooleanSupplier condition, List<Continuous.Rate> rates) {
      this.process = process;
      this.condition = condition;
      this.rates = rates;
    }

    boolean holds() {
      try {
        return condition.getAsBoolean();
      } catch (RuntimeException e) {
        throw failure(e);
      }
    }

    ProcessException failure(RuntimeException cause) {
      return new ProcessException(process, process.engine.now(), cause);
    }

    private boolean isActive() {
      return !met && !process.isInterrupted();
    }

    @Override
    public String toString() {
      return rates.isEmpty()
          ? "waits for a condition"
          : rates.stream()
              .map(rate -> rate.variable.toString())
              .collect(Collectors.joining(", ", "works on ", ""));
    }
  }

  Integration method = Integration.adaptive(1e-10);

  private final Engine engine;
  private final Set<Task> tasks = new LinkedHashSet<>();

  StateEventMonitor(Engine engine) {
    this.engine = engine;
  }

  void work(SimProcess process, BooleanSupplier condition, Continuous.Rate... rates) {
    for (Continuous.Rate rate : rates) {
      if (rate.variable.engine != engine) {
        throw new IllegalArgumentException(rate.variable + " is of another simulation");
      }
    }
    process.throwPending(0);
    Task task = new Task(process, condition, List.of(rates));
    tasks.add(task);
    try {
      // A process that was woken earlier at this instant may have made the condition false again.
      while (!condition.getAsBoolean()) {
        task.met = false;
        process.throwPending(0);
        process.block(
            rates.length == 0 ? SimProcess.State.WAITING : SimProcess.State.WORKING, task);
        process.stopIfCancelled();
      }
    } finally {
      tasks.remove(task);
    }
  }

  /** Wakes those whose conditions hold. */
  void check() {
    if (tasks.isEmpty()) {
      return;
    }
    for (Task task : tasks) {
      if (task.isActive() && task.holds()) {
        task.met = true;
        task.process.wake();
      }
    }
  }

  /**
   * Moves the variables on to the next event or the limit. If a condition comes to hold sooner,
   * that is the next event.
   */
  void advance(double limit) {
    if (tasks.isEmpty()) {
      return;
    }
    double until = Math.min(limit, engine.clock.nextTime());
    if (until > engine.now()) {
      List<Task> active = tasks.stream().filter(Task::isActive).toList();
      if (!active.isEmpty()) {
        new OdeTrajectory(engine, active, method)
            .integrate(until)
            .ifPresent(time -> engine.clock.scheduleAt(time, () -> {}));
      }
    }
  }
}
