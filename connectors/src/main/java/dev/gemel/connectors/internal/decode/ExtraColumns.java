package dev.gemel.connectors.internal.decode;

import dev.gemel.twin.event.EventType;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is read from a row beyond the fields of an event.
 *
 * @param allOthers whether each column that is no field is an attribute, for a reader with no model
 * @param bareRows the event of a row that has one time and no type; null refuses such a row
 * @param sensors the columns that are mapped to sensors
 * @param signals the model's, whose columns need no mapping
 * @param guessesSensors whether sensors are also found by other names, and other columns beside
 *     them read as signals
 */
public record ExtraColumns(
    List<AttributeColumn> attributes,
    boolean allOthers,
    @Nullable EventType bareRows,
    List<SensorColumn> sensors,
    Set<String> signals,
    boolean guessesSensors) {
  public static final ExtraColumns NONE =
      new ExtraColumns(List.of(), false, null, List.of(), Set.of(), false);

  public ExtraColumns withBareRows(EventType type) {
    return new ExtraColumns(attributes, allOthers, type, sensors, signals, guessesSensors);
  }

  /** For a reader with no model. */
  public ExtraColumns withAllOthers(boolean guessing) {
    return new ExtraColumns(attributes, true, bareRows, sensors, signals, guessing);
  }
}
