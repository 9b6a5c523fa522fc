package dev.gemel.des.process;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A coroutine on a thread of its own. It and its caller take turns, so only one ever runs. */
final class ThreadCoroutine implements Coroutine {
  private static final @Nullable ThreadFactory VIRTUAL = virtualThreads();

  /** The turn usually comes back soon, and yielding is cheaper than parking and unparking. */
  private static final int YIELDS = 5;

  private static final long SLOW_NANOS = 1_000_000;

  /**
   * On a busy machine a yield costs a whole time slice, so after a slow one all coroutines park
   * without yielding until this time.
   */
  private static volatile long busyUntil = System.nanoTime();

  private final Thread thread;

  private @Nullable Thread caller;
  private boolean finished;
  private volatile boolean inside;

  ThreadCoroutine(Runnable body, boolean virtual) {
    Runnable whole =
        () -> {
          try {
            body.run();
          } finally {
            finished = true;
            handBack();
          }
        };
    thread = virtual ? requireNonNull(VIRTUAL).newThread(whole) : new Thread(whole);
    thread.setName("gemel-process");
    thread.setDaemon(true);
  }

  static boolean hasVirtualThreads() {
    return VIRTUAL != null;
  }

  @Override
  public void resume() {
    boolean first = caller == null;
    caller = Thread.currentThread();
    inside = true;
    if (first) {
      thread.start();
    } else {
      LockSupport.unpark(thread);
    }
    awaitTurn(false);
    if (finished) {
      awaitEnd();
    }
  }

  @Override
  public void suspend() {
    handBack();
    awaitTurn(true);
  }

  @Override
  public boolean isCurrent() {
    return Thread.currentThread().equals(thread);
  }

  private void handBack() {
    Thread waiting = caller;
    inside = false;
    LockSupport.unpark(waiting);
  }

  @SuppressWarnings("ThreadPriorityCheck") // Only speed depends on it.
  private void awaitTurn(boolean mine) {
    long began = System.nanoTime();
    if (began - busyUntil > 0) {
      for (int i = 0; i < YIELDS && inside != mine; i++) {
        Thread.yield();
      }
      long lost = System.nanoTime() - began;
      if (lost > SLOW_NANOS) {
        busyUntil = began + Math.min(1000 * SLOW_NANOS, 20 * lost);
      }
    }
    boolean interrupted = false;
    while (inside != mine) {
      LockSupport.park(this);
      interrupted |= Thread.interrupted();
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private void awaitEnd() {
    boolean interrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static @Nullable ThreadFactory virtualThreads() {
    try {
      return (ThreadFactory)
          Class.forName("java.lang.Thread$Builder")
              .getMethod("factory")
              .invoke(Thread.class.getMethod("ofVirtual").invoke(null));
    } catch (ReflectiveOperationException beforeJava21) {
      return null;
    }
  }
}
