package dev.gemel.des.process;

import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/**
 * The coroutines of one simulation. They are costly to create, so each is reused for one process
 * after another.
 */
final class CoroutinePool {
  /** Beyond this many threads, an operating system may refuse more to every program. */
  static final int MAX_THREADS = 20_000;

  final class Worker {
    final Coroutine coroutine = kind.of(this::loop);
    private @Nullable SimProcess process;

    private void loop() {
      while (process != null) {
        process.runBody();
        process = null;
        idle.push(this);
        coroutine.suspend();
      }
    }
  }

  private final Coroutine.Kind kind;
  private final ArrayDeque<Worker> idle = new ArrayDeque<>();
  private int count;

  CoroutinePool(Coroutine.Kind kind) {
    this.kind = kind;
  }

  /** A coroutine that will run this process when it is resumed. */
  Coroutine acquire(SimProcess process) {
    Worker worker = idle.poll();
    if (worker == null) {
      if (kind == Coroutine.Kind.PLATFORM_THREAD && count == MAX_THREADS) {
        throw new IllegalStateException(
            "before Java 21 at most "
                + MAX_THREADS
                + " processes can be under way, since each needs a thread; use a newer Java, or"
                + " look for a queue that keeps growing");
      }
      count++;
      worker = new Worker();
    }
    worker.process = process;
    return worker.coroutine;
  }

  /** Ends the coroutines, which must all be idle. */
  void shutDown() {
    while (!idle.isEmpty()) {
      idle.pop().coroutine.resume();
    }
  }
}
