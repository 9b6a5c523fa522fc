package dev.gemel.des.process;

import dev.gemel.des.kernel.Simulation;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What all components of one simulation share: the clock, the processes and the loop that runs
 * them.
 */
final class Engine {
  private static final int MAX_LISTED = 10;

  final Simulation clock = new Simulation();
  final CoroutinePool coroutines;
  final StateEventMonitor conditions = new StateEventMonitor(this);

  /** The processes that have not ended, oldest first. */
  final IntrusiveList<SimProcess> live = new IntrusiveList<>();

  @Nullable SimProcess current;
  @Nullable Consumer<TraceEntry> trace;

  /** The time at which the ODE integrator is evaluating the model, or NaN. */
  double trialTime = Double.NaN;

  boolean closed;
  boolean stopped;
  private boolean running;
  private long serials;

  Engine(Coroutine.Kind kind) {
    coroutines = new CoroutinePool(kind);
  }

  double now() {
    return Double.isNaN(trialTime) ? clock.now() : trialTime;
  }

  long nextSerial() {
    return ++serials;
  }

  /** The process that is calling, which is about to block. */
  SimProcess caller(String call) {
    SimProcess process = current;
    if (process == null || !process.isCalling()) {
      throw new IllegalStateException(
          call
              + " blocks, so only a process of this simulation can call it; put the code in"
              + " env.start(() -> ...)");
    }
    return process;
  }

  /** Adds to the trace. A caller that would have to build the text tests {@link #trace} first. */
  void note(@Nullable Object subject, String action) {
    if (trace != null && !closed) {
      trace.accept(
          new TraceEntry(now(), subject == null ? "an event" : subject.toString(), action));
    }
  }

  void requireOpen() {
    if (closed) {
      throw new IllegalStateException("this simulation is closed; make a new Environment");
    }
  }

  /** Runs at most {@code maxEvents} events up to a time, and returns their number. */
  long run(double limit, long maxEvents) {
    requireOpen();
    requireNotRunning("run");
    running = true;
    stopped = false;
    try {
      long events = 0;
      // The caller may have changed what a condition reads.
      conditions.check();
      for (; events < maxEvents && !stopped; events++) {
        conditions.advance(limit);
        if (clock.nextTime() > limit || !clock.step()) {
          break;
        }
        conditions.check();
      }
      return events;
    } finally {
      running = false;
    }
  }

  void requireNoneStuck() {
    List<SimProcess> stuck =
        live.toList().stream().filter(process -> !process.isBackground()).toList();
    if (!stuck.isEmpty()) {
      throw new IllegalStateException(
          "nothing more can happen at time "
              + now()
              + ", but "
              + stuck.size()
              + (stuck.size() == 1 ? " process is" : " processes are")
              + " stuck:"
              + stuck.stream()
                  .limit(MAX_LISTED)
                  .map(process -> "\n  " + process.describe())
                  .collect(Collectors.joining())
              + (stuck.size() > MAX_LISTED ? "\n  ..." : "")
              + "\nIf a process is meant to wait for ever, start it with .background()");
    }
  }

  void close() {
    requireNotRunning("be closed");
    closed = true;
    RuntimeException failure = null;
    for (SimProcess process : live.toList()) {
      try {
        process.unwind();
      } catch (ProcessException e) {
        failure = failure == null ? e : failure;
      }
    }
    coroutines.shutDown();
    if (failure != null) {
      throw failure;
    }
  }

  private void requireNotRunning(String what) {
    if (running) {
      throw new IllegalStateException(
          "a simulation cannot "
              + what
              + " from inside itself; call stop(), or make a new Environment to nest one");
    }
  }
}
