package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.table.Conventions;
import dev.gemel.connectors.table.Table;
import dev.gemel.connectors.table.Times;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.connectors.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.EnumSet;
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
  private static final int REASONS_KEPT = 10;
  private static final List<Field> EVENT = List.of(Field.TIME, Field.TYPE);
  private static final List<Field> VISIT =
      List.of(Field.ENTITY, Field.ARRIVED, Field.STARTED, Field.ENDED);

  private final WallClock clock;
  private final Conventions conventions;
  private final Consumer<String> warnings;
  private final Map<String, String> names = new HashMap<>();
  private final List<Event> events = new ArrayList<>();
  private final List<String> reasons = new ArrayList<>();
  private final Columns columns = new Columns();
  private long unreadable;

  private LogReader(ZoneId zone, Conventions conventions, Consumer<String> warnings) {
    clock = new WallClock(zone);
    this.conventions = conventions;
    this.warnings = warnings;
  }

  /**
   * Reads the files as one log, with local times in this zone. A row that cannot be read is counted
   * and skipped; a file in which none can is refused.
   */
  public static Log read(List<Path> paths, ZoneId zone, Consumer<String> warnings) {
    return read(paths, zone, Conventions.UNSTATED, warnings);
  }

  /** The same, for files whose sheet or style of dates has to be stated. */
  public static Log read(
      List<Path> paths, ZoneId zone, Conventions conventions, Consumer<String> warnings) {
    LogReader reader = new LogReader(zone, conventions, warnings);
    paths.forEach(reader::read);
    reader.events.sort(Comparator.comparingLong(Event::time));
    return new Log(
        Collections.unmodifiableList(reader.events),
        reader.unreadable,
        List.copyOf(reader.reasons),
        reader.clock.sawLocal(),
        reader.clock.sawAbsolute());
  }

  private void read(Path path) {
    int eventsBefore = events.size();
    long unreadableBefore = unreadable;
    int reasonsBefore = reasons.size();
    try (Table table =
        Table.open(path, conventions.sheet(), name -> Field.named(name) != null, warnings)) {
      if (table.names().isEmpty() && table.preview().isEmpty()) {
        warnings.accept(TextFile.name(path) + " is empty");
      } else if (!table.isKeyed()) {
        requireColumns(table);
      }
      read(table);
    }
    if (events.size() == eventsBefore && unreadable > unreadableBefore) {
      throw new BadInputException(
          reasons.size() > reasonsBefore
              ? reasons.get(reasonsBefore) + " (no row of this file can be read)"
              : TextFile.name(path) + ": no row can be read; try this file alone to see why");
    }
  }

  /** Rows wait, in their order, while it is open how their dates are written. */
  private void read(Table table) {
    String prefix = table.linePrefix();
    Times times = new Times(conventions.dates());
    Deque<LogRow> waiting = new ArrayDeque<>();
    table.forEach(
        row -> {
          Event.Origin origin = new Event.Origin(prefix, row.line());
          try {
            waiting.add(columns.read(row, origin));
            waiting.getLast().showTimes(times);
          } catch (BadInputException e) {
            skip(origin, e);
          }
          if (times.isSettled()) {
            convert(waiting, times);
          }
        });
    try {
      times.settle(warning -> warnings.accept(waiting.getFirst().origin().says(warning)));
    } catch (BadInputException e) {
      throw new BadInputException(waiting.getFirst().origin().says(requireNonNull(e.getMessage())));
    }
    convert(waiting, times);
  }

  private void convert(Deque<LogRow> rows, Times times) {
    for (LogRow row = rows.poll(); row != null; row = rows.poll()) {
      try {
        events.addAll(row.events(times::parse, clock, this::shared));
      } catch (BadInputException e) {
        skip(row.origin(), e);
      }
    }
  }

  private static void requireColumns(Table table) {
    String place = table.linePrefix() + Math.max(1, table.headerLine()) + ": ";
    Set<Field> found = EnumSet.noneOf(Field.class);
    for (String name : table.names()) {
      Field field = Field.named(name.replaceFirst(" \\(column \\d+\\)$", ""));
      if (field != null && !found.add(field)) {
        throw new BadInputException(
            place + "the column '" + field.label() + "' is there twice; rename one");
      }
    }
    boolean visits = !found.containsAll(EVENT) && VISIT.stream().skip(1).anyMatch(found::contains);
    String missing =
        (visits ? VISIT : EVENT)
            .stream()
                .filter(field -> !found.contains(field))
                .map(field -> "'" + field.label() + "'")
                .collect(Collectors.joining(" or "));
    if (!missing.isEmpty()) {
      throw new BadInputException(
          place
              + (found.isEmpty() ? "no header was found" : "the header has no column " + missing)
              + "; name the columns time, type, entity (events) or entity, arrived, started, ended"
              + " (visits)");
    }
  }

  private String shared(String name) {
    return name.isEmpty() ? "" : names.computeIfAbsent(name, key -> key);
  }

  private void skip(Event.Origin origin, BadInputException fault) {
    if (unreadable++ < REASONS_KEPT) {
      reasons.add(origin.says(requireNonNull(fault.getMessage())));
    }
  }
}
