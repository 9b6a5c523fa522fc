package dev.gemel.connectors.log;

import dev.gemel.connectors.table.Row;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Finds the fields among a row's cells, and remembers where they were in the row before. */
final class Columns {
  private final Map<Field, Integer> places = new EnumMap<>(Field.class);
  private List<String> names = List.of();

  LogRow read(Row row, Event.Origin origin) {
    if (row.fault() != null) {
      throw new BadInputException(row.fault());
    }
    if (!row.names().equals(names)) {
      names = row.names();
      places.clear();
      for (int i = 0; i < names.size(); i++) {
        Field field = Field.named(names.get(i));
        if (field != null) {
          places.put(field, i);
        }
      }
    }
    LogRow fields = new LogRow(origin);
    places.forEach((field, index) -> fields.put(field, row.cell(index)));
    return fields;
  }
}
