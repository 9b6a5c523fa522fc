package dev.gemel.connectors.log;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What was read from a log, what was mended, and what was left out. */
public final class Quality {
  private static final int REASONS_KEPT = 10;

  enum Note {
    SKIPPED("left out: rows that the model's log.skip names"),
    NO_TIMES("left out: visits with no times"),
    PASSING_STEP("left out: lifecycle steps that move no entity, such as assign and suspend"),

    CLOCKS("mended: times that ran back by a few seconds"),
    NO_ARRIVAL(
        "mended: visits with no entry into the queue, taken from the end of the step before"),
    NO_START("mended: visits with no start, taken as served from the end of the step before"),
    OVERLAP("mended: visits while the same entity was at the same station, taken as a piece of it");

    private final String text;

    Note(String text) {
      this.text = text;
    }
  }

  private final Map<Note, Long> counts = new EnumMap<>(Note.class);
  private final Map<Note, Event.Origin> firsts = new EnumMap<>(Note.class);
  private final List<String> reasons = new ArrayList<>();
  final Map<String, String> columns = new LinkedHashMap<>();
  long rows;
  long events;
  private long unreadable;

  Quality() {}

  void note(Note note, Event.Origin origin) {
    counts.merge(note, 1L, Long::sum);
    firsts.putIfAbsent(note, origin);
  }

  void reject(String reason) {
    if (unreadable++ < REASONS_KEPT) {
      reasons.add(reason);
    }
  }

  /** How many rows could not be read. */
  public long unreadable() {
    return unreadable;
  }

  /** Why the first of them could not. */
  public List<String> reasons() {
    return List.copyOf(reasons);
  }

  /** The column of each field that does not go by the field's own name. */
  public Map<String, String> columns() {
    return Collections.unmodifiableMap(columns);
  }

  /**
   * Whether the log itself says when most entities joined their queues. A visit is three events.
   */
  public boolean logsQueues() {
    return 6 * counts.getOrDefault(Note.NO_ARRIVAL, 0L) < events;
  }

  /** Whether nothing had to be guessed, mended or left out. */
  public boolean isPlain() {
    return counts.isEmpty() && columns.isEmpty();
  }

  public List<String> summary() {
    List<String> lines =
        new ArrayList<>(
            List.of(
                "read: "
                    + rows
                    + " rows, giving "
                    + events
                    + " events"
                    + (unreadable > 0 ? "; " + unreadable + " rows could not be read" : "")));
    if (!columns.isEmpty()) {
      lines.add(
          columns.entrySet().stream()
              .map(column -> column.getKey() + " from " + quote(column.getValue()))
              .collect(Collectors.joining(", ", "columns: ", "")));
    }
    counts.forEach(
        (note, count) -> {
          Event.Origin first = requireNonNull(firsts.get(note));
          lines.add(
              note.text + ": " + count + " (the first: " + first.prefix() + first.number() + ")");
        });
    return lines;
  }
}
