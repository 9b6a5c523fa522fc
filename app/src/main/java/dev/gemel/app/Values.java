package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads the values of options, and names the option when one is wrong. */
final class Values {
  private Values() {}

  static double span(String option, String text) {
    return of(option, () -> DurationText.parse(text));
  }

  static double positiveSpan(String option, String text) {
    if (span(option, text) == 0) {
      throw new BadInputException(option + ": write a duration above 0, like 1h");
    }
    return span(option, text);
  }

  static @Nullable Instant time(String option, @Nullable String text, ZoneId zone) {
    if (text == null) {
      return null;
    }
    // A day above 12 shows the order of day and month.
    Times times = new Times(Times.Style.AUTO);
    times.see(text.strip());
    return of(option, () -> times.parse(text.strip()).in(zone));
  }

  static List<Setting> settings(List<String> texts) {
    return of("--set", () -> texts.stream().map(Setting::parse).toList());
  }

  /** Refuses to write over a file that the command reads. */
  static void requireNoInput(String option, @Nullable Path output, List<Path> inputs) {
    for (Path input : inputs) {
      try {
        if (output != null
            && Files.exists(output)
            && Files.exists(input)
            && Files.isSameFile(output, input)) {
          throw new BadInputException(
              option + ": " + output + " is an input of this command; name another file");
        }
      } catch (IOException e) {
        throw TextFile.unusable(input, e);
      }
    }
  }

  /** Refuses two output files unless both can be written, and neither is an input or the other. */
  static void requireWritable(
      String option,
      @Nullable Path file,
      String otherOption,
      @Nullable Path other,
      List<Path> inputs) {
    requireWritable(option, file, inputs);
    requireWritable(otherOption, other, inputs);
    if (file != null
        && other != null
        && file.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize())) {
      throw new BadInputException(
          option + " and " + otherOption + " name one file; give each its own");
    }
  }

  private static void requireWritable(String option, @Nullable Path file, List<Path> inputs) {
    requireNoInput(option, file, inputs);
    if (file != null
        && (Files.isDirectory(file)
            || !Files.isDirectory(requireNonNull(file.toAbsolutePath().getParent())))) {
      throw new BadInputException(
          option + ": " + file + " cannot be written; name a file in a folder that exists");
    }
  }

  /** A plain number, or a duration in seconds. */
  static double amount(String option, String text) {
    return of(option, () -> Conditions.amount(text.strip()));
  }

  static <T> T of(String option, Supplier<T> reader) {
    try {
      return reader.get();
    } catch (BadInputException e) {
      throw e.at(option);
    }
  }
}
