package dev.gemel.app;

import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.log.Log;
import dev.gemel.des.internal.state.DamagedStateException;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.TwinHistory;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The option of the commands that can go on from a stored twin. */
final class TwinOption {
  @Option(
      names = "--twin",
      paramLabel = "FILE",
      description = "Start from this file of 'gemel learn'. Any logs go on from it.")
  private @Nullable Path path;

  Stream<Path> inputs() {
    return Stream.ofNullable(path);
  }

  boolean isGiven() {
    return path != null;
  }

  /** The stored twin's history, followed by a log. */
  TwinHistory history(Model model, String site, Log log, Output output) {
    if (path == null) {
      return TwinHistory.of(log.inOrder());
    }
    TwinFile stored = TwinFile.read(path);
    if (!stored.site().isEmpty() && !site.isEmpty() && !stored.site().equals(site)) {
      output.warn(path + " is the twin of the site " + stored.site() + ", and is used for " + site);
    }
    check(path, stored, model, output);
    return stored.history().followedBy(log.inOrder());
  }

  void requireSource(List<Path> logs) {
    if (path == null && logs.isEmpty()) {
      throw new BadInputException(
          "there is nothing to learn from; name a LOG after the model, or give --twin");
    }
  }

  /** Says what the model cannot take over from the file. */
  static void check(Path path, TwinFile stored, Model model, Output output) {
    if (!stored.model().equals(model.name())) {
      output.warn(path + " is a twin of " + stored.model() + ", and is used for " + model.name());
    }
    try {
      Set<String> reset = new Twin(model).restore(stored.latest());
      if (!reset.isEmpty()) {
        output.warn(
            "the model has changed since "
                + path
                + " was learned, so these start afresh: "
                + String.join(", ", reset));
      }
    } catch (DamagedStateException e) {
      throw new BadInputException(path + " is damaged (" + e.getMessage() + "); learn it again");
    }
  }
}
