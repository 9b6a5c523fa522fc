package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Require;
import java.util.ArrayDeque;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Blocking code that runs in simulated time. As an {@link Awaitable}, it happens when it ends. */
public final class SimProcess extends Awaitable {
  /** What a process is doing. */
  public enum State {
    /** It is due to start, or its wait is over and it is about to go on. */
    SCHEDULED,
    RUNNING,
    /** It lets a given time pass. */
    HOLDING,
    /** It works continuously, until a condition holds. */
    WORKING,
    WAITING,
    SUSPENDED,
    INTERRUPTED,
    FINISHED,
    CANCELLED,
    FAILED
  }

  /** Unwinds a cancelled process. It is an error, so that no catch of exceptions stops it. */
  private static final class Cancellation extends Error {
    Cancellation() {
      super("the process is cancelled; let this error pass", null, false, false);
    }
  }

  final Environment home;
  private final String name;
  private final long serial;
  private final Runnable body;
  private final Runnable proceed = this::onTimer;
  private final IntrusiveList.Link<SimProcess> link;
  private @Nullable Coroutine coroutine;
  private State state = State.SCHEDULED;
  private @Nullable Object reason;
  private @Nullable Throwable failure;
  private @Nullable ArrayDeque<Claim> preemptedClaims;
  private boolean cancelled;
  private boolean unwinding;
  private boolean background;
  private boolean suspended;
  private int interruptions;

  /** The handle of the event at which it continues, or 0, and the time of that event. */
  private long timer;

  private double due;

  /** While it is interrupted: the delay of the timer to set when it resumes, or NaN for none. */
  private double paused = Double.NaN;

  /** What was left of a hold that has been cut short, or NaN. */
  private double unfinished = Double.NaN;

  SimProcess(Environment home, String name, double time, Runnable body) {
    super(home.engine);
    engine.requireOpen();
    this.home = home;
    this.name = name;
    this.body = requireNonNull(body, "the body of a process is null");
    timer = engine.clock.scheduleAt(time, proceed);
    due = time;
    serial = engine.nextSerial();
    link = engine.live.add(this);
  }

  public State state() {
    return interruptions > 0
        ? State.INTERRUPTED
        : timer != 0 && state != State.HOLDING ? State.SCHEDULED : state;
  }

  /**
   * The time left of its hold, or until its start. It stands still while the process is
   * interrupted.
   */
  public double remaining() {
    return !Double.isNaN(unfinished)
        ? unfinished
        : timer != 0 ? due - engine.now() : Double.isNaN(paused) ? 0 : paused;
  }

  /**
   * Pauses it: a hold keeps its remaining time, its equations are suspended, and a wait that ends
   * takes effect later. It goes on once it has been resumed as often as it was interrupted.
   */
  public void interrupt() {
    if (cancelled) {
      return;
    }
    if (happened || state == State.RUNNING) {
      throw misuse("interrupt");
    }
    if (interruptions++ == 0 && timer != 0) {
      paused = due - engine.now();
      stopTimer();
    }
    engine.note(this, "is interrupted");
  }

  /** Ends an interruption or, if there is none, a suspension. */
  public void resume() {
    if (cancelled) {
      return;
    }
    if (interruptions > 0) {
      if (--interruptions == 0 && !Double.isNaN(paused)) {
        setTimer(paused);
        paused = Double.NaN;
      }
    } else if (suspended) {
      suspended = false;
      wake();
    } else {
      throw misuse("resume");
    }
    engine.note(this, "is resumed");
  }

  /** Ends the interruption of a hold, which now has this much time left. */
  public void resume(double remaining) {
    if (cancelled) {
      return;
    }
    if (interruptions == 0 || (state != State.HOLDING && state != State.SCHEDULED)) {
      throw new IllegalStateException(
          "only an interrupted hold has a remaining time to set, but " + describe());
    }
    if (Double.isNaN(unfinished)) {
      paused = Require.delay(remaining);
    } else {
      unfinished = Require.delay(remaining);
    }
    resume();
  }

  /**
   * Ends it at this instant. Its {@code finally} blocks run, so it gives back what it holds in a
   * {@code try}. If its wait had just ended, it first gets what it waited for.
   */
  public void cancel() {
    if (happened) {
      return;
    }
    cancelled = true;
    interruptions = 0;
    paused = Double.NaN;
    if (coroutine == null) {
      end(State.CANCELLED);
    } else if (isCalling()) {
      throw cancellation();
    } else {
      if (reason instanceof Wait wait) {
        wait.withdraw();
      }
      wakeEarly();
    }
  }

  /** Marks it as one that may wait for ever, such as a server, so that it never counts as stuck. */
  public SimProcess background() {
    background = true;
    return this;
  }

  /** Its name after its component's, and a number that no other process of the simulation has. */
  @Override
  public String toString() {
    return home.pathTo(name) + "#" + serial;
  }

  boolean isBackground() {
    return background;
  }

  boolean isInterrupted() {
    return interruptions > 0;
  }

  boolean isCalling() {
    return coroutine != null && coroutine.isCurrent();
  }

  String describe() {
    State shown = state();
    return this
        + " "
        + (shown == state && reason != null
            ? reason
            : (happened ? "has ended, " : "is ") + shown.name().toLowerCase(Locale.ROOT));
  }

  void hold(double delay) {
    double left = Require.delay(delay);
    do {
      throwPending(left);
      if (engine.trace != null) {
        engine.note(this, "holds for " + left);
      }
      setTimer(left);
      block(State.HOLDING, null);
      left = unfinished;
      unfinished = Double.NaN;
    } while (!Double.isNaN(left));
  }

  void suspend() {
    suspended = true;
    try {
      while (suspended) {
        throwPending(0);
        block(State.SUSPENDED, "is suspended");
      }
    } finally {
      suspended = false;
    }
  }

  /** Yields until it is woken. The caller checks whether its wait is over. */
  void block(State as, @Nullable Object why) {
    if (engine.trace != null && why != null) {
      engine.note(this, why.toString());
    }
    state = as;
    reason = why;
    try {
      requireNonNull(coroutine).suspend();
    } finally {
      stopTimer();
      state = State.RUNNING;
      reason = null;
    }
    // A cancelled wait returns, to receive what was granted to it, unless the simulation is closed.
    if (engine.closed || (cancelled && as != State.WAITING)) {
      throw cancellation();
    }
  }

  /** Does not throw while it unwinds, so that its {@code finally} blocks can release resources. */
  void stopIfCancelled() {
    if (cancelled && (!unwinding || engine.closed) && isCalling()) {
      throw cancellation();
    }
  }

  boolean isCancelled() {
    return cancelled;
  }

  private Cancellation cancellation() {
    unwinding = true;
    return new Cancellation();
  }

  /** Throws a pending cancellation or preemption inside the process. */
  void throwPending(double remaining) {
    if (cancelled) {
      throw cancellation();
    }
    while (preemptedClaims != null && !preemptedClaims.isEmpty()) {
      Claim claim = preemptedClaims.remove();
      if (!claim.isClosed()) {
        throw new PreemptedException(claim, remaining);
      }
    }
  }

  void wake() {
    if (interruptions > 0) {
      paused = 0;
    } else if (timer == 0 && !happened && state != State.RUNNING) {
      setTimer(0);
    }
  }

  void onPreempted(Claim claim) {
    if (preemptedClaims == null) {
      preemptedClaims = new ArrayDeque<>();
    }
    preemptedClaims.add(claim);
    wakeEarly();
  }

  /** Cancels it at once, without an event, for a simulation that is closing. */
  void unwind() {
    cancel();
    if (!happened) {
      proceed();
    }
  }

  /** Runs the process from start to end, on its coroutine. */
  void runBody() {
    state = State.RUNNING;
    try {
      engine.note(this, "starts");
      body.run();
    } catch (Cancellation e) {
      cancelled = true;
    } catch (Throwable e) {
      failure = e;
    }
    coroutine = null;
  }

  private void onTimer() {
    timer = 0;
    proceed();
  }

  private void proceed() {
    stopTimer();
    if (coroutine == null) {
      coroutine = engine.coroutines.acquire(this);
    }
    engine.current = this;
    try {
      coroutine.resume();
    } finally {
      engine.current = null;
    }
    if (coroutine == null) {
      end(failure != null ? State.FAILED : cancelled ? State.CANCELLED : State.FINISHED);
      if (failure != null) {
        throw new ProcessException(this, engine.now(), failure);
      }
    }
  }

  private void wakeEarly() {
    if (state == State.HOLDING && Double.isNaN(unfinished)) {
      unfinished = remaining();
      stopTimer();
    }
    wake();
  }

  private void end(State how) {
    stopTimer();
    state = how;
    engine.live.remove(link);
    happen();
    engine.note(
        this, how == State.FINISHED ? "ends" : how == State.FAILED ? "fails" : "is cancelled");
  }

  private void setTimer(double delay) {
    timer = engine.clock.schedule(delay, proceed);
    due = engine.clock.now() + delay;
  }

  private void stopTimer() {
    if (timer != 0) {
      engine.clock.cancel(timer);
      timer = 0;
    }
  }

  private IllegalStateException misuse(String call) {
    return new IllegalStateException("cannot " + call + " a process in this state: " + describe());
  }
}
