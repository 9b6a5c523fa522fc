package dev.gemel.app;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Numbers;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that reads a table. */
final class FileOptions {
  @Option(
      names = "--sheet",
      order = 70,
      paramLabel = "SHEET",
      description = "The sheet of a workbook, by name or number.")
  private @Nullable String sheet;

  @Option(
      names = "--dates",
      order = 71,
      paramLabel = "STYLE",
      description =
          "If the file cannot tell: dmy or mdy for 03/04/2025, excel or epoch for numbers.")
  private Times.Style dates = Times.Style.AUTO;

  Conventions conventions(Numbers.Decimal decimal) {
    return new Conventions(sheet, decimal, dates);
  }

  Optional<String> dates() {
    return Optional.of(dates.name().toLowerCase(Locale.ROOT))
        .filter(style -> dates != Times.Style.AUTO);
  }

  Log read(List<Path> paths, ZoneId zone, LogLayout layout, Output output) {
    return LogReader.read(paths, zone, layout, conventions(Numbers.Decimal.AUTO), output::warn);
  }

  /** The same, with a note of what had to be guessed or corrected. */
  Log readLog(List<Path> paths, ZoneId zone, LogLayout layout, Output output) {
    return reviewed(read(paths, zone, layout, output), output);
  }

  /** Refuses a log of which most is unreadable, since the rest may be unlike it. */
  static Log reviewed(Log log, Output output) {
    if (log.quality().isMostlyUnreadable()) {
      throw new BadInputException(
          log.reasons().get(0)
              + " ("
              + log.unreadable()
              + " rows cannot be read, which is most; correct them, or name them under log.skip in"
              + " the model)");
    }
    if (!log.quality().isPlain()) {
      log.quality().summary().forEach(output::note);
    }
    return log;
  }
}
