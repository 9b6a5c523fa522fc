package dev.gemel.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command's output: results go to standard output, all else to standard error. */
final class Output {
  /** So few rejections say little about a log, however short. */
  private static final int MIN_REFUSED = 10;

  @Spec(Spec.Target.MIXEE)
  private CommandSpec command;

  @Option(names = "--json", order = 90, description = "Print JSON alone, not a table.")
  boolean json;

  void result(Supplier<JsonNode> asJson, Supplier<String> asText) {
    print(json ? asJson.get().toString() : asText.get());
  }

  void print(String text) {
    command.commandLine().getOut().println(text.stripTrailing());
  }

  void note(String text) {
    command.commandLine().getErr().println(text);
  }

  void warn(String text) {
    note("warning: " + text);
  }

  /** Reports the events that were skipped, and refuses a log of which most were. */
  void account(EventCounts counts) {
    if (counts.accepted() == 0 && counts.rejected() > 0) {
      throw new BadInputException(
          counts.reasons().get(0) + " (all " + counts.rejected() + " events were rejected)");
    }
    if (counts.rejected() > MIN_REFUSED
        && counts.rejected() > counts.accepted() + counts.duplicate()) {
      throw new BadInputException(
          counts.reasons().get(0)
              + " ("
              + counts.rejected()
              + " events were rejected, which is most; correct the model, or name them under"
              + " log.skip)");
    }
    skipped(counts.rejected(), counts.reasons());
    if (counts.duplicate() > 0) {
      warn("duplicate events: " + counts.duplicate() + "; each had one effect");
    }
  }

  void skipped(long count, List<String> reasons) {
    if (count > 0) {
      warn(
          count
              + (count == 1 ? " event or row was" : " events or rows were")
              + " rejected and skipped"
              + (count > reasons.size() ? ", among them:" : ":"));
      reasons.forEach(reason -> note("  " + reason));
    }
  }

  /** Work that reports each of its steps. */
  @FunctionalInterface
  interface Task<T, E extends Exception> {
    T run(Runnable step) throws E;
  }

  /** Runs a task under a progress bar. */
  <T, E extends Exception> T showing(String name, long steps, Task<T, E> task) throws E {
    try (ProgressBars bars = new ProgressBars()) {
      return task.run(bars.begin(name, steps));
    }
  }

  void write(Path file, String text) {
    try {
      Files.writeString(file, text);
      note("wrote " + file);
    } catch (IOException e) {
      throw TextFile.unusable(file, e);
    }
  }
}
