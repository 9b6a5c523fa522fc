package dev.gemel.des.process;

import dev.gemel.des.internal.Require;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One process's wait for one or all of several things. */
final class Wait {
  private final SimProcess process;
  private final Awaitable[] things;
  private int missing;
  private @Nullable Awaitable last;

  private final Runnable withdrawal;

  private Wait(SimProcess process, Awaitable[] things, int needed, Runnable withdrawal) {
    this.withdrawal = withdrawal;
    this.process = process;
    this.things = things;
    missing = needed;
  }

  /** Blocks until {@code needed} things have happened. Returns the last, or null on a timeout. */
  static @Nullable Awaitable of(
      SimProcess process, int needed, double patience, Awaitable... things) {
    return of(process, needed, patience, () -> {}, things);
  }

  /**
   * {@code withdrawal} runs at the instant of a timeout or cancellation, so that nothing is granted
   * to a process that has left.
   */
  static @Nullable Awaitable of(
      SimProcess process, int needed, double patience, Runnable withdrawal, Awaitable... things) {
    Require.nonNegative("patience", patience);
    process.throwPending(0);
    Wait wait = new Wait(process, things, needed, withdrawal);
    for (Awaitable thing : things) {
      if (thing.engine != process.engine || thing == process) {
        throw new IllegalArgumentException(
            process
                + " cannot wait for "
                + (thing == process ? "itself" : thing + ", which is of another simulation"));
      }
      if (thing.happened) {
        wait.onHappened(thing);
      }
    }
    if (wait.missing > 0) {
      wait.block(patience);
    }
    return wait.last;
  }

  private void block(double patience) {
    List<IntrusiveList.Link<Runnable>> links = new ArrayList<>(things.length);
    for (Awaitable thing : things) {
      Runnable listener =
          () -> {
            onHappened(thing);
            wakeIfOver();
          };
      links.add(thing.listeners().add(thing.happened ? () -> {} : listener));
    }
    // The timeout runs last at its instant, so a server freed at that instant still takes it.
    long timer =
        Double.isInfinite(patience)
            ? 0
            : process.engine.clock.schedule(patience, -1000, this::timeOut);
    try {
      while (missing > 0) {
        process.throwPending(0);
        process.block(SimProcess.State.WAITING, this);
      }
    } finally {
      process.engine.clock.cancel(timer);
      for (int i = 0; i < things.length; i++) {
        things[i].listeners().remove(links.get(i));
      }
    }
  }

  void withdraw() {
    if (missing > 0) {
      withdrawal.run();
    }
  }

  private void onHappened(Awaitable thing) {
    if (missing > 0 && !process.isCancelled()) {
      missing--;
      last = thing;
    }
  }

  private void timeOut() {
    if (missing > 0 && !process.isCancelled()) {
      missing = 0;
      last = null;
      withdrawal.run();
      wakeIfOver();
    }
  }

  private void wakeIfOver() {
    if (missing == 0) {
      process.wake();
    }
  }

  @Override
  public String toString() {
    return "waits for "
        + Stream.of(things)
            .filter(thing -> !thing.happened)
            .map(Object::toString)
            .collect(Collectors.joining(missing == 1 ? " or " : " and "));
  }
}
