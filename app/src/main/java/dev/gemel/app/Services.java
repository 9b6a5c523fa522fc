package dev.gemel.app;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What a long-running command has started. All of it is closed, last first, also on Ctrl-C. */
final class Services implements AutoCloseable {
  private final Deque<AutoCloseable> running = new ArrayDeque<>();

  private final Output output;

  Services(Output output) {
    this.output = output;
    Runtime.getRuntime().addShutdownHook(new Thread(this::close, "shutdown"));
  }

  /** A shutdown waits for a start that is under way, so nothing is left half open. */
  synchronized <T extends AutoCloseable> T start(Supplier<T> starter) {
    T service = starter.get();
    running.push(service);
    return service;
  }

  /** A folder that is deleted at the end. */
  synchronized Path scratchFolder() throws IOException {
    Path folder = Files.createTempDirectory("gemel");
    running.push(
        () -> {
          try (Stream<Path> paths = Files.walk(folder)) {
            for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
              Files.delete(path);
            }
          }
        });
    return folder;
  }

  @Override
  public synchronized void close() {
    while (!running.isEmpty()) {
      try {
        running.pop().close();
      } catch (Exception e) {
        output.warn("while stopping: " + e);
      }
    }
  }
}
