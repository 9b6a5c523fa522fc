package dev.gemel.des.process;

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

  /** Blocks until so many have happened, and returns the last of them; null if patience ran out. */
  static @Nullable Awaitable of(
      SimProcess process, int needed, double patience, Awaitable... things) {
    return of(process, needed, patience, () -> {}, things);
  }

  /**
   * {@code withdrawal} runs at the instant when it gives up or is cancelled, so that nothing is
   * granted in vain.
   */
  static @Nullable Awaitable of(
      SimProcess process, int needed, double patience, Runnable withdrawal, Awaitable... things) {
    requirePatience(patience);
    process.deliver(0);
    Wait wait = new Wait(process, things, needed, withdrawal);
    for (Awaitable thing : things) {
      if (thing.engine != process.engine || thing == process) {
        throw new IllegalArgumentException(
            process
                + " cannot wait for "
                + (thing == process ? "itself" : thing + ", which is of another simulation"));
      }
      if (thing.happened) {
        wait.hear(thing);
      }
    }
    if (wait.missing > 0) {
      wait.block(patience);
    }
    return wait.last;
  }

  static double requirePatience(double patience) {
    if (!(patience >= 0)) {
      throw new IllegalArgumentException("patience must be 0 or more, not " + patience);
    }
    return patience;
  }

  private void block(double patience) {
    List<IntrusiveList.Link<Runnable>> links = new ArrayList<>(things.length);
    for (Awaitable thing : things) {
      links.add(
          thing
              .listeners()
              .add(
                  thing.happened
                      ? () -> {}
                      : () -> {
                        hear(thing);
                        wakeIfOver();
                      }));
    }
    // At equal times it runs last, so a server that becomes free takes one who is about to leave.
    long timer =
        Double.isInfinite(patience)
            ? 0
            : process.engine.clock.schedule(patience, -1000, this::giveUp);
    try {
      while (missing > 0) {
        process.deliver(0);
        process.block(SimProcess.State.WAITING, this);
      }
    } finally {
      process.engine.clock.cancel(timer);
      for (int i = 0; i < things.length; i++) {
        things[i].listeners().remove(links.get(i));
      }
    }
  }

  void abandon() {
    if (missing > 0) {
      withdrawal.run();
    }
  }

  private void hear(Awaitable thing) {
    if (missing > 0 && !process.isCancelled()) {
      missing--;
      last = thing;
    }
  }

  private void giveUp() {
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
