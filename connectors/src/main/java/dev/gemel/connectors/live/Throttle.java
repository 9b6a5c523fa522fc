package dev.gemel.connectors.live;

import java.util.function.Consumer;

/**
 * Passes on the first rejections, then every tenth, hundredth and so on, lest they flood the log.
 */
final class Throttle implements Consumer<String> {
  private final Consumer<String> warnings;
  private long count;
  private long spacing = 1;

  Throttle(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  @Override
  public void accept(String reason) {
    if (++count % spacing == 0) {
      boolean thinning = count == 10 * spacing;
      spacing *= thinning ? 10 : 1;
      warnings.accept(
          "rejected: "
              + reason
              + (thinning
                  ? " (that makes " + count + "; from now on one in " + spacing + " is shown)"
                  : ""));
    }
  }
}
