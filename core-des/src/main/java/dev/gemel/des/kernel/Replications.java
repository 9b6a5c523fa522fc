package dev.gemel.des.kernel;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntToDoubleFunction;

/** Runs numbered, independent tasks on several threads. */
public final class Replications {
  private Replications() {}

  /** The result of each of so many runs, numbered from 0, on all cores. */
  public static double[] values(int count, IntToDoubleFunction run) {
    double[] values = new double[count];
    run(count, Runtime.getRuntime().availableProcessors(), i -> values[i] = run.applyAsDouble(i));
    return values;
  }

  /**
   * Calls {@code task} once for each number below {@code count} and waits for all. A task that
   * derives its random streams from its number gives the same result on any number of threads. The
   * first failure stops the rest and is thrown here, and so is a cancellation if this thread is
   * interrupted.
   */
  public static void run(int count, int threads, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Runnable worker =
        () -> {
          try {
            for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
              if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException("the runs were interrupted");
              }
              task.accept(i);
            }
          } finally {
            next.set(count);
          }
        };
    List<CompletableFuture<Void>> workers = new ArrayList<>();
    for (int i = 1; i < Math.min(threads, count); i++) {
      workers.add(
          CompletableFuture.runAsync(worker, job -> new Thread(job, "replication").start()));
    }
    workers.add(CompletableFuture.runAsync(worker, Runnable::run));
    try {
      CompletableFuture.allOf(workers.toArray(CompletableFuture<?>[]::new)).join();
    } catch (CompletionException e) {
      if (e.getCause() instanceof Error error) {
        throw error;
      }
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    }
  }
}
