package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.connectors.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Reads log files: events or visits, as CSV or JSON lines. The content tells which. */
public final class LogReader {
  private static final int PREVIEW = 1 << 15;
  private static final int REASONS_KEPT = 10;

  private final WallClock clock;
  private final Consumer<String> warnings;
  private final Map<String, String> names = new HashMap<>();
  private final List<Event> events = new ArrayList<>();
  private final List<String> reasons = new ArrayList<>();
  private long unreadable;

  private LogReader(ZoneId zone, Consumer<String> warnings) {
    clock = new WallClock(zone);
    this.warnings = warnings;
  }

  /**
   * Reads the files as one log, with local times in this zone. A row that cannot be read is counted
   * and skipped; a file in which none can is refused.
   */
  public static Log read(List<Path> paths, ZoneId zone, Consumer<String> warnings) {
    LogReader reader = new LogReader(zone, warnings);
    paths.forEach(reader::read);
    reader.events.sort(Comparator.comparingLong(Event::time));
    reader.refuseSpreadsheetDates();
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
    try (BufferedReader reader = TextFile.open(path, warnings)) {
      String start = preview(reader);
      if (start.isEmpty()) {
        warnings.accept(path + " is empty");
      } else if (TextFile.trim(start).matches("(?s)\\[\\s*\\{.*")) {
        throw new BadInputException(
            path
                + ", line 1: this is a JSON list; write one object on each line, as jq -c '.[]'"
                + " does");
      } else if (start.lines().limit(5).anyMatch(line -> TextFile.trim(line).startsWith("{"))) {
        readJsonLines(reader, path + ", line ");
      } else {
        readCsv(reader, CsvLayout.find(start, path), path + ", line ");
      }
    } catch (IOException e) {
      throw TextFile.unusable(path, e);
    } catch (UncheckedIOException e) {
      throw TextFile.unusable(path, requireNonNull(e.getCause()));
    }
    if (events.size() == eventsBefore && unreadable > unreadableBefore) {
      throw new BadInputException(
          reasons.size() > reasonsBefore
              ? reasons.get(reasonsBefore) + " (no row of this file can be read)"
              : path + ": no row can be read; try this file alone to see why");
    }
  }

  /** Days since 1900 would pass for a burst of events within minutes, on the first day of 1970. */
  private void refuseSpreadsheetDates() {
    double first = events.isEmpty() ? 0 : Event.seconds(events.get(0).time());
    if (first > 33_000
        && first < 55_000
        && Event.seconds(events.get(events.size() - 1).time()) < first + 1000
        && events.stream().anyMatch(event -> event.time() % 1000 != 0)) {
      throw new BadInputException(
          events
              .get(0)
              .origin()
              .says(
                  "times like "
                      + first
                      + " look like a spreadsheet's day numbers; format them as dates, like"
                      + " 2026-03-01 14:30:00"));
    }
  }

  /** The start of the text, which stays to be read; empty if the text is blank. */
  private static String preview(BufferedReader reader) throws IOException {
    char[] start = new char[PREVIEW];
    reader.mark(PREVIEW + 1);
    int length = Math.max(0, reader.read(start));
    reader.reset();
    String text = new String(start, 0, length);
    return length < PREVIEW && TextFile.trim(text).isEmpty() ? "" : text;
  }

  private void readJsonLines(BufferedReader reader, String prefix) throws IOException {
    EventJson json = new EventJson(clock, this::shared);
    BoundedLines lines = new BoundedLines(reader, EventJson.LONGEST + 1);
    long number = 0;
    for (String line = lines.next(); line != null; line = lines.next()) {
      number++;
      try {
        if (!TextFile.trim(line).isEmpty()) {
          events.addAll(json.read(line, new Event.Origin(prefix, number)));
        }
      } catch (BadInputException e) {
        skip(requireNonNull(e.getMessage()));
      }
    }
  }

  private void readCsv(BufferedReader reader, CsvLayout layout, String prefix) throws IOException {
    for (int line = 0; line <= layout.linesAbove(); line++) {
      reader.readLine();
    }
    Event.Origin origin = new Event.Origin(prefix, layout.linesAbove() + 1);
    try (CsvReader<CsvRecord> csv = layout.parser().ofCsvRecord(reader)) {
      for (CsvRecord record : csv) {
        origin = new Event.Origin(prefix, layout.linesAbove() + 1 + record.getStartingLineNumber());
        readRecord(record.getFields(), layout, origin);
      }
    } catch (CsvParseException e) {
      throw new BadInputException(
          origin.says(
              "the row after this one is too long to be read; look for a quote that is not"
                  + " closed"));
    }
  }

  private void readRecord(List<String> cells, CsvLayout layout, Event.Origin origin) {
    int filled = cells.size();
    while (filled > 0 && TextFile.trim(cells.get(filled - 1)).isEmpty()) {
      filled--;
    }
    // Files that were joined end to end repeat their header.
    if (filled == 0
        || layout.columns().entrySet().stream()
            .allMatch(
                column ->
                    column.getValue() < cells.size()
                        && Field.named(cells.get(column.getValue())) == column.getKey())) {
      return;
    }
    // A quote that is never closed swallows the rows after it, which must not vanish in silence.
    if (cells.get(filled - 1).indexOf('\n') >= 0
        && cells
            .get(filled - 1)
            .lines()
            .anyMatch(
                line ->
                    line.chars().filter(c -> c == layout.separator()).count()
                        >= layout.width() - 1)) {
      throw new BadInputException(
          origin.says("a quote opens here and runs on into the next rows; close or remove it"));
    }
    try {
      if (filled > layout.width()) {
        throw new BadInputException(
            "the row has "
                + filled
                + " cells but the header "
                + layout.width()
                + "; quote values that contain the separator");
      }
      Row row = new Row(origin);
      layout
          .columns()
          .forEach(
              (field, index) ->
                  row.put(field, index < cells.size() ? Cells.unquoted(cells.get(index)) : ""));
      events.addAll(row.events(clock, this::shared));
    } catch (BadInputException e) {
      skip(origin.says(requireNonNull(e.getMessage())));
    }
  }

  private String shared(String name) {
    return name.isEmpty() ? "" : names.computeIfAbsent(name, key -> key);
  }

  private void skip(String reason) {
    if (unreadable++ < REASONS_KEPT) {
      reasons.add(reason);
    }
  }
}
