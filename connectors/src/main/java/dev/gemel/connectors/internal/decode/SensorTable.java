package dev.gemel.connectors.internal.decode;

import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.SensorNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The sensors of a table whose rows have a time, and neither a type nor an entity. */
final class SensorTable {
  private SensorTable() {}

  /**
   * Each sensor with its column's position; empty if the table is of another kind. Mapped columns
   * count, and those that have a sensor's name and are not mapped to a field.
   */
  static Map<SensorColumn, Integer> find(
      List<String> names,
      Map<Field, int[]> fields,
      MappingRules rules,
      ToIntFunction<String> index) {
    Map<SensorColumn, Integer> sensors = new LinkedHashMap<>();
    if (!fields.containsKey(Field.TIME)
        || Stream.of(Field.TYPE, Field.ENTITY, Field.STARTED, Field.ARRIVED)
            .anyMatch(fields::containsKey)
        || rules.extras().bareRows() == EventType.ORDER) {
      return sensors;
    }
    rules
        .extras()
        .sensors()
        .forEach(sensor -> sensors.put(sensor, index.applyAsInt(sensor.column())));
    if (fields.containsKey(Field.STATE)) {
      int position = fields.get(Field.STATE)[0];
      sensors.put(new SensorColumn(names.get(position), "", SensorColumn.STATE), position);
    }
    if (fields.containsKey(Field.SENSOR) && fields.containsKey(Field.VALUE)) {
      int position = fields.get(Field.VALUE)[0];
      sensors.put(new SensorColumn(names.get(position), "", ""), position);
    }
    sensors.values().removeIf(position -> position < 0);
    Set<Integer> mapped = rules.mappedColumns().map(index::applyAsInt).collect(Collectors.toSet());
    for (int i = 0; i < names.size(); i++) {
      int position = i;
      if (!mapped.contains(i) && !sensors.containsValue(i)) {
        boolean free =
            fields.entrySet().stream()
                .noneMatch(it -> it.getKey() != Field.ENDED && it.getValue()[0] == position);
        SensorColumn.named(names.get(i), rules.extras().signals())
            .or(
                () ->
                    Optional.of(SensorColumn.guessed(names.get(position)))
                        .filter(it -> free && rules.extras().guessesSensors()))
            .ifPresent(sensor -> sensors.put(sensor, position));
      }
    }
    if (rules.extras().guessesSensors()
        && sensors.keySet().stream().noneMatch(SensorColumn::isBuiltIn)
        && fields.containsKey(Field.ENDED)) {
      return Map.of();
    }
    // Where each row is an arrival, a column such as 'duration' is an attribute of it.
    boolean counts =
        sensors.keySet().stream().anyMatch(sensor -> sensor.sensor().equals(SensorNames.ARRIVALS));
    return rules.extras().bareRows() == null || counts ? sensors : Map.of();
  }
}
