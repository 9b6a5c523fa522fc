package dev.gemel.connectors.log;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.decode.RowNote;
import dev.gemel.connectors.internal.decode.SensorColumn;
import dev.gemel.des.internal.Internal;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** What was read from a log, what was corrected, and what was left out. */
public final class Quality {
  private static final int MAX_REASONS = 10;

  private final Map<RowNote, Long> counts = new EnumMap<>(RowNote.class);
  private final Map<RowNote, Event.Origin> firstOrigins = new EnumMap<>(RowNote.class);
  private final List<String> reasons = new ArrayList<>();
  final Map<String, String> columns = new LinkedHashMap<>();
  final Set<SensorColumn> sensors = new LinkedHashSet<>();
  long rows;
  long events;
  private long unreadable;
  long misdated;

  Quality() {}

  void note(RowNote note, Event.Origin origin) {
    counts.merge(note, 1L, Long::sum);
    firstOrigins.putIfAbsent(note, origin);
  }

  void reject(Event.Origin origin, BadInputException cause) {
    if (unreadable++ < MAX_REASONS) {
      reasons.add(origin.says(requireNonNull(cause.getMessage())));
    }
  }

  /** How many rows could not be read. */
  public long unreadable() {
    return unreadable;
  }

  /** The reasons for the first few unreadable rows. */
  public List<String> reasons() {
    return List.copyOf(reasons);
  }

  /** By field, the name of its column where that is not the field's own. */
  public Map<String, String> columns() {
    return Collections.unmodifiableMap(columns);
  }

  /** The columns that were read as sensors. */
  @Internal
  public List<SensorColumn> sensors() {
    return List.copyOf(sensors);
  }

  /** Whether the log records the arrival of over half the visits, at three events a visit. */
  public boolean logsQueues() {
    return 6 * counts.getOrDefault(RowNote.NO_ARRIVAL, 0L) < events;
  }

  /** Whether nothing had to be guessed, corrected or left out. */
  public boolean isPlain() {
    return counts.isEmpty() && columns.isEmpty();
  }

  public List<String> summary() {
    List<String> lines = new ArrayList<>();
    String rejected = unreadable > 0 ? "; " + unreadable + " rows could not be read" : "";
    lines.add("read: " + rows + " rows, giving " + events + " events" + rejected);
    if (!columns.isEmpty()) {
      lines.add(
          columns.entrySet().stream()
              .map(column -> column.getKey() + " from " + quote(column.getValue()))
              .collect(Collectors.joining(", ", "columns: ", "")));
    }
    counts.forEach(
        (note, count) -> {
          Event.Origin first = requireNonNull(firstOrigins.get(note));
          lines.add(
              note.text() + ": " + count + " (the first: " + first.prefix() + first.number() + ")");
        });
    return lines;
  }

  /** Whether more rows were rejected than read. */
  @Internal
  public boolean isMostlyUnreadable() {
    return 2 * unreadable > rows - counts.getOrDefault(RowNote.SKIPPED, 0L);
  }

  /** What a forecast from the log should say, if so much is missing that it may be biased. */
  @Internal
  public List<String> warnings() {
    return misdated == 0 && 50 * unreadable <= rows
        ? List.of()
        : List.of(
            unreadable
                + " of the log's "
                + rows
                + " rows were rejected"
                + (misdated > 0 ? ", " + misdated + " of them as misdated" : "")
                + ", so the forecast may be biased; the first: "
                + reasons.get(0));
  }
}
