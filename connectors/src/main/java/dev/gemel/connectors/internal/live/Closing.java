package dev.gemel.connectors.internal.live;

import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** Closes things at the same time, since each may wait for Kafka. */
final class Closing {
  private Closing() {}

  static void together(Stream<Runnable> closes) {
    CompletableFuture.allOf(
            closes
                .map(
                    close ->
                        CompletableFuture.runAsync(
                            close, work -> new Thread(work, "close").start()))
                .toArray(CompletableFuture<?>[]::new))
        .join();
  }
}
