package dev.gemel.connectors.log;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.decode.ColumnIndex;
import dev.gemel.connectors.internal.decode.EventMapper;
import dev.gemel.connectors.internal.decode.HeaderReview;
import dev.gemel.connectors.internal.decode.MappingRules;
import dev.gemel.connectors.internal.decode.RecordFormats;
import dev.gemel.connectors.internal.decode.RowFields;
import dev.gemel.connectors.internal.decode.RowNote;
import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads log files of events or visits: delimited text, workbooks, JSON or XES. The format is
 * detected from the content.
 */
public final class LogReader {
  private static final int EVENTS_IN_MEMORY = 500_000;

  private final WallClock clock;
  private final LogLayout layout;
  private final Conventions conventions;
  private final Consumer<String> warnings;
  private final SortedEvents events = new SortedEvents(EVENTS_IN_MEMORY);
  private final Quality quality = new Quality();
  private final MisdatedRuns runs = new MisdatedRuns(events::add, this::rejectMisdated);
  private boolean needsLinking;

  private LogReader(
      ZoneId zone, LogLayout layout, Conventions conventions, Consumer<String> warnings) {
    clock = new WallClock(zone);
    this.layout = layout;
    this.conventions = conventions;
    this.warnings = warnings;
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
    return reader.finish();
  }

  /** Reads rows that are no file's, such as those of a topic. */
  @Internal
  public static Log read(
      Table table, String name, ZoneId zone, LogLayout layout, Consumer<String> warnings) {
    LogReader reader = new LogReader(zone, layout, Conventions.UNSTATED, warnings);
    reader.read(table, name, layout.rules(null));
    return reader.finish();
  }

  private Log finish() {
    SortedEvents all = events;
    if (needsLinking) {
      all = new SortedEvents(EVENTS_IN_MEMORY);
      Linker.link(events, all::add, quality, layout);
    }
    quality.events = all.size();
    return new Log(all, all.size(), quality, clock.sawLocal(), clock.sawAbsolute());
  }

  private void read(Path path) {
    long eventsBefore = events.size();
    long unreadableBefore = quality.unreadable();
    int reasonsBefore = quality.reasons().size();
    MappingRules rules = layout.rules(layout.site() == null ? null : layout.site().column());
    try (Table table =
        Table.open(
            path, conventions.sheet(), rules::recognises, RecordFormats.parser(rules), warnings)) {
      read(table, TextFile.name(path), rules);
    }
    if (events.size() == eventsBefore && quality.unreadable() > unreadableBefore) {
      throw new BadInputException(
          quality.reasons().size() > reasonsBefore
              ? quality.reasons().get(reasonsBefore) + " (no row of this file can be read)"
              : TextFile.name(path) + ": no row can be read; try this file alone to see why");
    }
  }

  /** Rows are buffered, in order, while it is ambiguous how their dates are written. */
  private void read(Table table, String name, MappingRules rules) {
    Times times =
        new Times(conventions.dates() == Times.Style.AUTO ? rules.dates() : conventions.dates());
    EventMapper mapper = EventMapper.forFile(rules, times, clock, quality::note);
    if (table.names().isEmpty() && table.preview().isEmpty()) {
      warnings.accept(name + " is empty");
      return;
    }
    HeaderReview header = new HeaderReview(table, mapper.columns(table.names()), rules);
    header.check();
    header.hints().forEach(hint -> warnings.accept(name + ": " + hint));
    String prefix = table.linePrefix();
    Deque<RowFields> buffer = new ArrayDeque<>();
    table.forEach(
        row -> {
          RowFields fields =
              fields(
                  row,
                  mapper.columns(row.names()),
                  new Event.Origin(prefix, row.line()),
                  times,
                  table.separator() == ';' || table.separator() == '\t');
          if (fields != null) {
            buffer.add(fields);
          }
          if (times.isSettled()) {
            drain(buffer, mapper);
          }
        });
    try {
      times.settle(warning -> warnings.accept(buffer.getFirst().origin().says(warning)));
    } catch (BadInputException e) {
      throw new BadInputException(buffer.getFirst().origin().says(requireNonNull(e.getMessage())));
    }
    drain(buffer, mapper);
    runs.flush();
  }

  /** Null if the row is skipped or rejected. */
  private @Nullable RowFields fields(
      Row row, ColumnIndex columns, Event.Origin origin, Times times, boolean decimalComma) {
    quality.rows++;
    LogLayout.Site site = layout.site();
    boolean otherSite =
        site != null
            && row.fault() == null
            && !columns.site(row).orElse(site.name()).equals(site.name());
    Optional<RowNote> skipped = otherSite ? Optional.of(RowNote.SKIPPED) : columns.skips(row);
    if (skipped.isPresent()) {
      quality.note(skipped.get(), origin);
      return null;
    }
    try {
      RowFields fields = columns.read(row, origin, decimalComma);
      fields.showTimes(times);
      // One broken record among Gemel's own events must not make the whole log a foreign one.
      if (fields.isComplete()) {
        needsLinking |= columns.needsLinking();
        columns.renamed().forEach(quality.columns::putIfAbsent);
        quality.sensors.addAll(columns.sensors());
      }
      return fields;
    } catch (BadInputException e) {
      quality.reject(origin, e);
      return null;
    }
  }

  private void drain(Deque<RowFields> buffer, EventMapper mapper) {
    for (RowFields row = buffer.poll(); row != null; row = buffer.poll()) {
      try {
        // A table of visits, or of whole cases, need not be in order of time.
        mapper.events(row).forEach(row.isEvent() && !needsLinking ? runs::add : events::add);
      } catch (BadInputException e) {
        quality.reject(row.origin(), e);
      }
    }
  }

  private void rejectMisdated(Event event, long lead) {
    quality.misdated++;
    quality.reject(
        event.origin(),
        new BadInputException(
            "the row is dated "
                + DurationText.format(60 * Math.rint(Event.seconds(lead) / 60))
                + " ahead of those around it; check the sender's clock, or sort the file if the"
                + " time is right"));
  }
}
