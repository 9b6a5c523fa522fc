package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Times;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a model says under {@code log}; the public {@code LogLayout} describes each key.
 *
 * @param unit the seconds that 1 stands for in a time or a length that is a number; NaN if it is
 *     not stated
 * @param siteColumn the column that names a row's site, if sites matter
 */
public record MappingRules(
    String format,
    Map<String, List<String>> columns,
    Set<String> missing,
    Map<String, Map<String, String>> values,
    List<Map<String, String>> skip,
    Times.Style dates,
    double tolerance,
    double unit,
    @Nullable String siteColumn,
    ExtraColumns extras) {
  /** The columns that are mapped to fields. */
  Stream<String> mappedColumns() {
    return Stream.concat(
        columns.values().stream().flatMap(List::stream),
        extras.sensors().stream().map(SensorColumn::column));
  }

  /** The columns or fields that the skip rules test. */
  Stream<String> skipColumns() {
    return skip.stream().flatMap(rule -> rule.keySet().stream());
  }

  /** Every column that a rule refers to. */
  Stream<String> namedColumns() {
    return Stream.of(
            mappedColumns(),
            skipColumns(),
            Stream.ofNullable(siteColumn),
            extras.attributes().stream().map(AttributeColumn::column))
        .flatMap(names -> names);
  }

  /** Whether a header's cell names a field, directly, by a common alias or through these rules. */
  public boolean recognises(String column) {
    return !isByPosition()
        && (Field.named(column) != null
            || Field.aliased(column) != null
            || mappedColumns().map(Field::normalised).anyMatch(Field.normalised(column)::equals));
  }

  /**
   * Whether a time is mapped by its column's number, so that there may be no header to look for.
   */
  private boolean isByPosition() {
    return columns.entrySet().stream()
        .anyMatch(
            field ->
                Field.ofKey(field.getKey()).isTime()
                    && field.getValue().stream().anyMatch(name -> name.matches("\\d{1,3}")));
  }
}
