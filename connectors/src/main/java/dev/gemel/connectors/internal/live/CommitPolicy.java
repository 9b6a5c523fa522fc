package dev.gemel.connectors.internal.live;

import java.time.Duration;
import java.util.function.LongSupplier;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.jspecify.annotations.Nullable;

/**
 * When a model's threads commit: often on a live stream, for low latency, and rarely in a backlog,
 * where most buffered entries are consumed before they have to be written.
 */
final class CommitPolicy {
  /** Kafka Streams commits this often by itself. */
  static final Duration IN_A_BACKLOG = Duration.ofSeconds(1);

  private static final long USUAL = Duration.ofMillis(100).toNanos();
  private static final Duration TICK = Duration.ofMillis(20);
  private static final long BACKLOG = 100_000;

  /** One commit covers all the tasks of a thread. */
  private static final class Request {
    long time = System.nanoTime() - USUAL;
  }

  /** Requests commits for one task, on that task's thread. */
  final class Task {
    private final ProcessingContext context;
    private @Nullable Cancellable waiting;
    private long worked;

    Task(ProcessingContext context) {
      this.context = context;
    }

    void worked() {
      worked = System.nanoTime();
      if (!tryCommit() && waiting == null) {
        waiting = context.schedule(TICK, PunctuationType.WALL_CLOCK_TIME, now -> tick());
      }
    }

    private void tick() {
      if (waiting != null && (latest.get().time - worked >= 0 || tryCommit())) {
        waiting.cancel();
        waiting = null;
      }
    }

    private boolean tryCommit() {
      long now = System.nanoTime();
      boolean due = now - latest.get().time >= USUAL && lag.getAsLong() < BACKLOG;
      if (due) {
        latest.get().time = now;
        context.commit();
      }
      return due;
    }
  }

  @SuppressWarnings("ThreadLocalUsage") // It goes with the model's threads.
  private final ThreadLocal<Request> latest = ThreadLocal.withInitial(Request::new);

  private final LongSupplier lag;

  /** {@code lag} gives the records that the twins have yet to get. */
  CommitPolicy(LongSupplier lag) {
    this.lag = lag;
  }

  Task of(ProcessingContext context) {
    return new Task(context);
  }
}
