package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;

/**
 * The one mapping from rows to events, for one file or one partition of a topic. It has two steps,
 * so that a file's rows can be buffered between them while its style of dates is ambiguous.
 */
public final class EventMapper {
  private static final int MAX_CACHED_INDEXES = 16;

  private final MappingRules rules;
  private final boolean stream;
  private final RowFields.Context context;

  /** Event types differ in their fields, so a few sets of column names alternate. */
  private final Map<List<String>, ColumnIndex> indexes = new HashMap<>();

  /** The place of the last row, and how many rows before it had the same. */
  private Event.Origin origin = Event.Origin.UNKNOWN;

  private int part;

  private EventMapper(MappingRules rules, boolean stream, RowFields.Context context) {
    this.rules = rules;
    this.stream = stream;
    this.context = context;
  }

  /** A stream's rows stand alone, so no column is guessed and no time is corrected. */
  static EventMapper forStream(MappingRules rules, WallClock clock) {
    return new EventMapper(
        rules,
        true,
        new RowFields.Context(new Times(rules.dates()), clock, name -> name, (note, origin) -> {}));
  }

  /** A file's events are held in memory, so they share one instance of each repeated name. */
  public static EventMapper forFile(
      MappingRules rules, Times times, WallClock clock, BiConsumer<RowNote, Event.Origin> notes) {
    Map<String, String> names = new HashMap<>();
    UnaryOperator<String> intern = name -> names.computeIfAbsent(name, key -> key);
    return new EventMapper(rules, false, new RowFields.Context(times, clock, intern, notes));
  }

  public ColumnIndex columns(List<String> names) {
    if (indexes.size() > MAX_CACHED_INDEXES) {
      indexes.clear();
    }
    return indexes.computeIfAbsent(names, key -> new ColumnIndex(key, rules, stream));
  }

  /**
   * The events that a row implies, once {@link ColumnIndex#read} has picked its fields.
   *
   * @throws BadInputException to reject the row; the caller adds its position
   */
  public List<Event> events(RowFields fields) {
    part = fields.origin().equals(origin) ? part + 1 : 0;
    origin = fields.origin();
    return fields.events(context, part);
  }
}
