package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.function.Function;

/** Runs a step for each family on several threads. A failure is recorded and stops no other. */
record ParallelFits(int threads, Map<Family, String> failures) {
  <T, R> List<R> each(
      List<T> items, Function<T, Form> form, Function<T, R> step, DoubleConsumer progress) {
    ExecutorService pool = Executors.newFixedThreadPool(threads);
    AtomicInteger done = new AtomicInteger();
    try {
      List<Future<R>> futures =
          items.stream()
              .map(
                  item ->
                      pool.submit(
                          () -> {
                            try {
                              return step.apply(item);
                            } finally {
                              progress.accept((double) done.incrementAndGet() / items.size());
                            }
                          }))
              .toList();
      List<R> results = new ArrayList<>();
      for (int i = 0; i < futures.size(); i++) {
        try {
          results.add(futures.get(i).get());
        } catch (ExecutionException failed) {
          if (failed.getCause() instanceof Error error) {
            throw error;
          }
          failures.put(
              form.apply(items.get(i)).family(),
              failed.getCause() instanceof IllegalArgumentException refusal
                  ? String.valueOf(refusal.getMessage())
                  : "its fit failed with " + failed.getCause());
        }
      }
      return results;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException("the fit was interrupted", e);
    } finally {
      pool.shutdownNow();
    }
  }
}
