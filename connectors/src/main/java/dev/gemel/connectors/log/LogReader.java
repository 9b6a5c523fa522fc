package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * Reads log files: events or visits, in any form that a {@link Table} has. The content tells which.
 */
public final class LogReader {
  private static final int EVENTS_IN_MEMORY = 500_000;

  private final WallClock clock;
  private final LogLayout layout;
  private final Conventions conventions;
  private final Consumer<String> warnings;
  private final Map<String, String> names = new HashMap<>();
  private final SortedEvents events = new SortedEvents(EVENTS_IN_MEMORY);
  private final Quality quality = new Quality();
  private Columns columns;
  private boolean unlinked;

  private LogReader(
      ZoneId zone, LogLayout layout, Conventions conventions, Consumer<String> warnings) {
    clock = new WallClock(zone);
    this.layout = layout;
    this.conventions = conventions;
    this.warnings = warnings;
    columns = new Columns(List.of(), layout, false);
  }

  /**
   * Reads the files as one log, with local times in this zone. A row that cannot be read is counted
   * and skipped; a file in which none can is refused.
   */
  public static Log read(List<Path> paths, ZoneId zone, Consumer<String> warnings) {
    return read(paths, zone, LogLayout.USUAL, Conventions.UNSTATED, warnings);
  }

  /** The same, for files whose columns, sheet or style of dates have to be stated. */
  @Internal
  public static Log read(
      List<Path> paths,
      ZoneId zone,
      LogLayout layout,
      Conventions conventions,
      Consumer<String> warnings) {
    LogReader reader = new LogReader(zone, layout, conventions, warnings);
    paths.forEach(reader::read);
    SortedEvents all = reader.unlinked ? new SortedEvents(EVENTS_IN_MEMORY) : reader.events;
    if (reader.unlinked) {
      Linker.link(reader.events, all::add, reader.quality, layout.tolerance());
    }
    reader.quality.events = all.size();
    return new Log(
        all, all.size(), reader.quality, reader.clock.sawLocal(), reader.clock.sawAbsolute());
  }

  private void read(Path path) {
    long eventsBefore = events.size();
    long unreadableBefore = quality.unreadable();
    int reasonsBefore = quality.reasons().size();
    Set<String> mapped =
        layout.columns().values().stream()
            .flatMap(List::stream)
            .map(Field::plain)
            .collect(Collectors.toSet());
    try (Table table =
        Table.open(
            path,
            conventions.sheet(),
            name ->
                Field.named(name) != null
                    || Field.aliased(name) != null
                    || mapped.contains(Field.plain(name)),
            warnings)) {
      if (table.names().isEmpty() && table.preview().isEmpty()) {
        warnings.accept(TextFile.name(path) + " is empty");
      } else {
        Columns header = new Columns(table.names(), layout, false);
        header
            .fault(table.isKeyed())
            .ifPresent(
                fault -> {
                  throw new BadInputException(
                      table.linePrefix() + Math.max(1, table.headerLine()) + ": " + fault);
                });
        if (!table.isKeyed()) {
          header
              .withoutEntity()
              .ifPresent(hint -> warnings.accept(TextFile.name(path) + ": " + hint));
        }
      }
      read(table);
    }
    if (events.size() == eventsBefore && quality.unreadable() > unreadableBefore) {
      throw new BadInputException(
          quality.reasons().size() > reasonsBefore
              ? quality.reasons().get(reasonsBefore) + " (no row of this file can be read)"
              : TextFile.name(path) + ": no row can be read; try this file alone to see why");
    }
  }

  /** Rows wait, in their order, while it is open how their dates are written. */
  private void read(Table table) {
    String prefix = table.linePrefix();
    Times times =
        new Times(conventions.dates() == Times.Style.AUTO ? layout.dates() : conventions.dates());
    LogRow.Context context =
        new LogRow.Context(
            times::parse,
            clock,
            name -> name.isEmpty() ? "" : names.computeIfAbsent(name, key -> key),
            quality::note);
    Deque<LogRow> waiting = new ArrayDeque<>();
    table.forEach(
        row -> {
          Event.Origin origin = new Event.Origin(prefix, row.line());
          quality.rows++;
          if (!row.names().equals(columns.names)) {
            columns = new Columns(row.names(), layout, false);
          }
          try {
            if (row.fault() == null && (columns.skips(row) || columns.isElsewhere(row))) {
              quality.note(Quality.Note.SKIPPED, origin);
            } else {
              LogRow fields = columns.read(row, origin);
              fields.showTimes(times);
              waiting.add(fields);
              noteColumns(fields);
            }
          } catch (BadInputException e) {
            quality.reject(origin.says(requireNonNull(e.getMessage())));
          }
          if (times.isSettled()) {
            convert(waiting, context);
          }
        });
    try {
      times.settle(warning -> warnings.accept(waiting.getFirst().origin().says(warning)));
    } catch (BadInputException e) {
      throw new BadInputException(waiting.getFirst().origin().says(requireNonNull(e.getMessage())));
    }
    convert(waiting, context);
  }

  /** One broken record among Gemel's own events must not make the whole log a foreign one. */
  private void noteColumns(LogRow fields) {
    if (fields.isWhole()) {
      unlinked |= columns.needsLinking();
      columns.chosen.forEach(quality.columns::putIfAbsent);
    }
  }

  private void convert(Deque<LogRow> rows, LogRow.Context context) {
    for (LogRow row = rows.poll(); row != null; row = rows.poll()) {
      try {
        row.events(context).forEach(events::add);
      } catch (BadInputException e) {
        quality.reject(row.origin().says(requireNonNull(e.getMessage())));
      }
    }
  }
}
