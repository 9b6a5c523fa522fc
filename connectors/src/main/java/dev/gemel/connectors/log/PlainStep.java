package dev.gemel.connectors.log;

import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Reads the usual record of a stream, one step of an entity in Gemel's own words, without making a
 * {@link LogRow}. All else, and every fault, is left to that. The numbers are columns, or -1.
 */
record PlainStep(int time, int type, int entity, int station, int source, int server, int id) {
  private static final Set<Field> FIELDS =
      EnumSet.of(
          Field.TIME, Field.TYPE, Field.ENTITY, Field.STATION, Field.CLASS, Field.SERVER, Field.ID);

  /** Null if rows with these columns may need more. */
  static @Nullable PlainStep of(Map<Field, int[]> places, LogLayout layout) {
    if (!FIELDS.containsAll(places.keySet())
        || places.values().stream().anyMatch(columns -> columns.length > 1)
        || !(layout.values().isEmpty() && layout.skip().isEmpty() && layout.missing().isEmpty())) {
      return null;
    }
    ToIntFunction<Field> column = field -> places.getOrDefault(field, new int[] {-1})[0];
    return new PlainStep(
        column.applyAsInt(Field.TIME),
        column.applyAsInt(Field.TYPE),
        column.applyAsInt(Field.ENTITY),
        column.applyAsInt(Field.STATION),
        column.applyAsInt(Field.CLASS),
        column.applyAsInt(Field.SERVER),
        column.applyAsInt(Field.ID));
  }

  /** The row must be short and in ASCII. */
  @Nullable Event read(Row row, Event.Origin origin, LogRow.Context context) {
    EventType step =
        switch (row.cell(type)) {
          case "arrive" -> EventType.ARRIVE;
          case "start" -> EventType.START;
          case "end" -> EventType.END;
          case "abandon" -> EventType.ABANDON;
          default -> null;
        };
    if (step == null
        || row.cell(entity).isEmpty()
        || isOdd(row.cell(entity))
        || isOdd(row.cell(station))
        || isOdd(row.cell(source))
        || isOdd(row.cell(server))
        || isOdd(row.cell(id))) {
      return null;
    }
    WallClock.Reading when;
    try {
      when = context.clock().next(context.times().apply(row.cell(time)));
    } catch (BadInputException e) {
      return null;
    }
    return new Event(
        when.micros(),
        when.guessed(),
        step,
        row.cell(entity),
        row.cell(station),
        row.cell(source),
        step == EventType.ARRIVE ? "" : row.cell(server),
        "",
        Double.NaN,
        row.cell(id),
        origin);
  }

  /** Whether it may stand for an inner object, or be a guarded formula. */
  private static boolean isOdd(String cell) {
    return !cell.isEmpty() && (cell.charAt(0) == '{' || cell.charAt(0) == '\'');
  }
}
