package dev.gemel.des.kernel;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A clock and the actions scheduled on it. Instances share nothing; each belongs to one thread. */
public final class Simulation {
  private static final int DEFAULT_PRIORITY = EventQueue.LAST_PRIORITY / 2;

  private final EventQueue queue = new EventQueue();
  private final List<@Nullable Scheduled> slots = new ArrayList<>();
  private int[] freeSlots = new int[16];
  private int free;
  private double now;

  /** An action that has been scheduled. */
  public static final class Scheduled {
    private @Nullable Runnable action;

    private Scheduled(Runnable action) {
      this.action = action;
    }

    /** Keeps the action from running, if it has not run yet. */
    public void cancel() {
      action = null;
    }
  }

  public double now() {
    return now;
  }

  /** Runs the action after a delay. Actions of equal time run in the order they were scheduled. */
  public Scheduled schedule(double delay, Runnable action) {
    return schedule(delay, 0, action);
  }

  /** As above, but among actions of equal time a higher priority (-1000 to 1000) runs first. */
  public Scheduled schedule(double delay, int priority, Runnable action) {
    if (!(delay >= 0)) {
      throw new IllegalArgumentException("a delay must be 0 or more, not " + delay);
    }
    if (priority < -1000 || priority > 1000) {
      throw new IllegalArgumentException("a priority lies from -1000 to 1000, not " + priority);
    }
    Scheduled scheduled = new Scheduled(action);
    if (free == 0) {
      freeSlots[free++] = slots.size();
      slots.add(null);
    }
    int slot = freeSlots[--free];
    slots.set(slot, scheduled);
    queue.add(now + delay, DEFAULT_PRIORITY - priority, slot);
    return scheduled;
  }

  /** Runs the next action that is not cancelled; false when there is none. */
  public boolean step() {
    while (queue.size() > 0) {
      if (runFirst()) {
        return true;
      }
    }
    return false;
  }

  /** Runs until nothing is scheduled. */
  public void run() {
    while (queue.size() > 0) {
      runFirst();
    }
  }

  /** Runs every action due at or before {@code time}, and leaves the clock there. */
  public void runUntil(double time) {
    if (!(time >= now) || Double.isInfinite(time)) {
      throw new IllegalArgumentException("cannot run until " + time + " at time " + now);
    }
    while (queue.firstTime() <= time) {
      runFirst();
    }
    now = time;
  }

  private boolean runFirst() {
    double time = queue.firstTime();
    int slot = queue.removeFirst();
    Runnable action = requireNonNull(slots.set(slot, null)).action;
    if (free == freeSlots.length) {
      freeSlots = Arrays.copyOf(freeSlots, 2 * free);
    }
    freeSlots[free++] = slot;
    if (action == null) {
      return false;
    }
    now = time;
    action.run();
    return true;
  }
}
