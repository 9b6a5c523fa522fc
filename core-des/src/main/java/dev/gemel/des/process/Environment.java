package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * A simulation of processes, or one {@linkplain #component component} of it. Simulations share
 * nothing, so they can run side by side on different threads, or one inside a process of another.
 * Close one when it is done.
 *
 * <p>Calls that let time pass are blocking, and only a process may make them.
 */
public final class Environment implements AutoCloseable {
  final Engine engine;
  final VariableRegistry statistics;
  private final long seed;
  private final String prefix;
  private final Map<String, RandomStream> streams = new HashMap<>();
  private final Set<String> components = new HashSet<>();

  /** The seed fixes all its {@linkplain #random streams}. */
  public Environment(long seed) {
    this(seed, Coroutine.Kind.fastest());
  }

  public Environment() {
    this(1);
  }

  Environment(long seed, Coroutine.Kind kind) {
    this(new Engine(kind), new VariableRegistry(), seed, "");
  }

  private Environment(Engine engine, VariableRegistry statistics, long seed, String prefix) {
    this.engine = engine;
    this.statistics = statistics;
    this.seed = seed;
    this.prefix = prefix;
  }

  /**
   * A part of this simulation, on the same clock, with names, random streams and statistics of its
   * own.
   */
  public Environment component(String name) {
    if (!components.add(name)) {
      throw new IllegalArgumentException(
          "there is a component " + pathTo(name) + " already; give each its own name");
    }
    return new Environment(engine, statistics, seed, pathTo(name) + ".");
  }

  public double now() {
    return engine.now();
  }

  /**
   * The stream of this name. It depends on the seed and the name alone, and each call returns the
   * same one.
   */
  public RandomStream random(String name) {
    return streams.computeIfAbsent(name, key -> RandomStream.named(seed, pathTo(key)));
  }

  /** Starts a process at this instant, once the caller blocks or returns. */
  public SimProcess start(Runnable body) {
    return start("process", body);
  }

  public SimProcess start(String name, Runnable body) {
    return startAt(now(), name, body);
  }

  public SimProcess startAfter(double delay, String name, Runnable body) {
    return startAt(now() + Require.delay(delay), name, body);
  }

  public SimProcess startAt(double time, String name, Runnable body) {
    return new SimProcess(this, name, time, body);
  }

  /** Runs a plain event, which must not block, after a delay. */
  public void schedule(double delay, Runnable action) {
    engine.requireOpen();
    engine.clock.schedule(delay, action);
  }

  /** The process that is calling. */
  public SimProcess current() {
    return engine.caller("current");
  }

  /** Lets time pass. */
  public void hold(double delay) {
    engine.caller("hold").hold(delay);
  }

  /** Blocks until another calls {@link SimProcess#resume}. */
  public void suspend() {
    engine.caller("suspend").suspend();
  }

  /** Blocks until a signal fires, a claim is granted or a process ends. */
  public void await(Awaitable thing) {
    await(thing, Double.POSITIVE_INFINITY);
  }

  /** The same for at most {@code patience}. Returns whether it happened. */
  public boolean await(Awaitable thing, double patience) {
    return Wait.of(engine.caller("await"), 1, patience, thing) != null;
  }

  /** Blocks until one of them happens, and returns it. */
  public Awaitable awaitAny(Awaitable... things) {
    if (things.length == 0) {
      throw new IllegalArgumentException("awaitAny needs something to wait for");
    }
    return requireNonNull(Wait.of(engine.caller("awaitAny"), 1, Double.POSITIVE_INFINITY, things));
  }

  public void awaitAll(Awaitable... things) {
    Wait.of(engine.caller("awaitAll"), things.length, Double.POSITIVE_INFINITY, things);
  }

  /**
   * Blocks until the condition holds. It is tested after every event, and as continuous state
   * moves.
   */
  public void awaitUntil(BooleanSupplier condition) {
    engine.conditions.work(engine.caller("awaitUntil"), condition);
  }

  /**
   * Moves continuous variables at these rates, and blocks until the first instant at which the
   * condition holds.
   */
  public void workUntil(BooleanSupplier condition, Continuous.Rate... rates) {
    engine.conditions.work(engine.caller("workUntil"), condition, rates);
  }

  /** A signal that fires after a delay. */
  public Signal timeout(double delay) {
    Signal signal = new Signal(this, "timeout");
    schedule(delay, signal::fire);
    return signal;
  }

  /** Sets how the whole simulation solves its differential equations. */
  public void integrateWith(Integration method) {
    engine.conditions.method = method;
  }

  /**
   * Runs until nothing more can happen, or {@link #stop} is called.
   *
   * @throws ProcessException if a process throws
   * @throws IllegalStateException naming the processes that are left stuck
   */
  public void run() {
    engine.run(Double.POSITIVE_INFINITY, Long.MAX_VALUE);
    if (!engine.stopped) {
      engine.requireNoneStuck();
    }
  }

  /** Runs all that is due at or before a time, and leaves the clock there unless it is stopped. */
  public void runUntil(double time) {
    Require.notPast("run until", time, now());
    engine.run(time, Long.MAX_VALUE);
    if (!engine.stopped) {
      engine.clock.runUntil(time);
    }
  }

  /** Runs one event; false if there is none. */
  public boolean step() {
    return engine.run(Double.POSITIVE_INFINITY, 1) == 1;
  }

  /** Makes the run return after this event. It can be run again. */
  public void stop() {
    engine.stopped = true;
  }

  /**
   * Tells the listener what the whole simulation does from now on, as with {@code
   * System.out::println}.
   */
  public void trace(Consumer<TraceEntry> listener) {
    engine.trace = listener;
  }

  /** The processes of this component and those within it that have not ended, oldest first. */
  public List<SimProcess> processes() {
    return engine.live.toList().stream()
        .filter(process -> process.home.prefix.startsWith(prefix))
        .toList();
  }

  /**
   * The variables of this component and those within it, by names such as {@code
   * east.pits.waiting}.
   */
  public Map<String, Variable> variables() {
    return statistics.under(prefix);
  }

  /** Resets those variables, as after a warm-up. */
  public void resetStatistics() {
    variables().values().forEach(Variable::reset);
  }

  /** A table of the variables, and what the processes that are left are doing. */
  public String report() {
    return VariableRegistry.report(now(), variables().values(), processes());
  }

  /**
   * Cancels all processes of the whole simulation and ends their threads. The statistics stay as
   * they are.
   */
  @Override
  public void close() {
    engine.close();
  }

  String pathTo(String name) {
    return prefix + name;
  }
}
