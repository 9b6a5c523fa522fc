package dev.gemel.des.process;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The coroutines of one simulation. Each carries one process after another, since new ones are
 * costly.
 */
final class CoroutinePool {
  /** Beyond this, operating systems begin to refuse threads, and to any program. */
  static final int MAX_THREADS = 20_000;

  final class Carrier {
    final Coroutine coroutine = kind.of(this::carry);
    private @Nullable SimProcess load;

    private void carry() {
      while (load != null) {
        load.live();
        load = null;
        idle.push(this);
        coroutine.suspend();
      }
    }
  }

  private final Coroutine.Kind kind;
  private final ArrayDeque<Carrier> idle = new ArrayDeque<>();
  private int count;

  CoroutinePool(Coroutine.Kind kind) {
    this.kind = kind;
  }

  /** A coroutine that will run this process when it is resumed. */
  Coroutine carry(SimProcess process) {
    Carrier carrier = idle.poll();
    if (carrier == null) {
      if (kind == Coroutine.Kind.PLATFORM_THREAD && count == MAX_THREADS) {
        throw new IllegalStateException(
            "before Java 21 at most "
                + MAX_THREADS
                + " processes can be under way, since each needs a thread; use a newer Java, or"
                + " look for a queue that keeps growing");
      }
      count++;
      carrier = new Carrier();
    }
    carrier.load = process;
    return carrier.coroutine;
  }

  /** Ends the coroutines, which must all be idle. */
  void retire() {
    while (!idle.isEmpty()) {
      idle.pop().coroutine.resume();
    }
  }
}
