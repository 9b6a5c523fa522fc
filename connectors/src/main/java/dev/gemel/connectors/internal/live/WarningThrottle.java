package dev.gemel.connectors.internal.live;

import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Passes on the first ten warnings of each hour, then every tenth, every hundredth and so on. */
final class WarningThrottle implements Consumer<String> {
  private final Consumer<String> warnings;
  private long began = System.nanoTime();
  private long count;
  private long spacing = 1;

  WarningThrottle(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  @Override
  public synchronized void accept(String warning) {
    if (System.nanoTime() - began > TimeUnit.HOURS.toNanos(1)) {
      began = System.nanoTime();
      count = 0;
      spacing = 1;
    }
    if (++count % spacing == 0) {
      boolean thinning = count == 10 * spacing;
      spacing *= thinning ? 10 : 1;
      warnings.accept(
          warning
              + (thinning
                  ? " (that makes " + count + "; from now on one in " + spacing + " is shown)"
                  : ""));
    }
  }
}
