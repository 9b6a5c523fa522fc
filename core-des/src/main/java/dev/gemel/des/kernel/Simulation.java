package dev.gemel.des.kernel;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Require;
import dev.gemel.des.internal.queue.EventQueue;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A clock and the actions scheduled on it. It allocates nothing for an event. Instances share
 * nothing; each belongs to one thread.
 */
public final class Simulation {
  private static final int DEFAULT_PRIORITY = EventQueue.LAST_PRIORITY / 2;

  private final EventQueue queue = new EventQueue();

  /** By the slot in the queue: its action, and how often it has been used. */
  private @Nullable Runnable[] actions = new Runnable[16];

  private int[] generations = new int[16];
  private double now;

  public double now() {
    return now;
  }

  /**
   * Runs the action after a delay. Actions of equal time run in the order they were scheduled.
   *
   * @return a handle for {@link #cancel}, which is never 0
   */
  public long schedule(double delay, Runnable action) {
    return add(now + Require.delay(delay), DEFAULT_PRIORITY, action);
  }

  /** As above, but among actions of equal time a higher priority (-1000 to 1000) runs first. */
  public long schedule(double delay, int priority, Runnable action) {
    if (priority < -1000 || priority > 1000) {
      throw new IllegalArgumentException("a priority lies from -1000 to 1000, not " + priority);
    }
    return add(now + Require.delay(delay), DEFAULT_PRIORITY - priority, action);
  }

  /** Runs the action at a time that is not yet past. */
  public long scheduleAt(double time, Runnable action) {
    return add(Require.notPast("schedule at", time, now), DEFAULT_PRIORITY, action);
  }

  /** Keeps an action from running. Returns false if it has run or was cancelled before. */
  public boolean cancel(long handle) {
    int slot = (int) handle - 1;
    if (slot < 0
        || slot >= actions.length
        || generations[slot] != (int) (handle >>> 32)
        || actions[slot] == null) {
      return false;
    }
    actions[slot] = null;
    queue.remove(slot);
    return true;
  }

  /** The time of the next action; infinite when there is none. */
  public double nextTime() {
    return queue.firstTime();
  }

  /** Runs the next action; false when there is none. */
  public boolean step() {
    return stepBy(Double.MAX_VALUE);
  }

  /** Runs until nothing is scheduled. */
  public void run() {
    while (stepBy(Double.MAX_VALUE)) {}
  }

  /** Runs every action due at or before {@code time}, and leaves the clock there. */
  public void runUntil(double time) {
    Require.notPast("run until", time, now);
    while (stepBy(time)) {}
    // An action may itself have run further.
    now = Math.max(now, time);
  }

  private boolean stepBy(double limit) {
    double time = nextTime();
    if (time > limit) {
      return false;
    }
    now = time;
    int slot = queue.firstSlot();
    Runnable action = requireNonNull(actions[slot]);
    actions[slot] = null;
    queue.remove(slot);
    action.run();
    return true;
  }

  private long add(double time, int priority, Runnable action) {
    requireNonNull(action, "the action is null");
    int slot = queue.add(time, priority, 0);
    if (slot == actions.length) {
      actions = Arrays.copyOf(actions, 2 * slot);
      generations = Arrays.copyOf(generations, 2 * slot);
    }
    actions[slot] = action;
    return (long) ++generations[slot] << 32 | (slot + 1);
  }
}
