package dev.gemel.des.process;

import java.util.stream.Stream;

/** Code with a stack of its own, which runs only while its caller waits. */
interface Coroutine {
  /** The implementations, fastest first. They give the same results. */
  enum Kind {
    CONTINUATION,
    VIRTUAL_THREAD,
    PLATFORM_THREAD;

    static Kind fastest() {
      return Stream.of(values()).filter(Kind::isAvailable).findFirst().orElseThrow();
    }

    boolean isAvailable() {
      return switch (this) {
        case CONTINUATION -> JdkContinuation.isAvailable();
        case VIRTUAL_THREAD -> ThreadCoroutine.hasVirtualThreads();
        case PLATFORM_THREAD -> true;
      };
    }

    Coroutine of(Runnable body) {
      return this == CONTINUATION
          ? new JdkContinuation(body)
          : new ThreadCoroutine(body, this == VIRTUAL_THREAD);
    }
  }

  /** From outside: runs the body until it suspends or returns. The body must not throw. */
  void resume();

  /** From inside: yields to the caller of {@link #resume}. */
  void suspend();

  /** Whether this is called from inside. */
  boolean isCurrent();
}
