package dev.gemel.connectors.internal.decode;

import dev.gemel.twin.event.EventType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is read from a row beyond the fields of an event.
 *
 * @param allOthers whether each column that is no field is an attribute, for a reader with no model
 * @param bareRows the event of a row that has one time and no type; null refuses such a row
 */
public record ExtraColumns(
    List<AttributeColumn> attributes, boolean allOthers, @Nullable EventType bareRows) {
  public static final ExtraColumns NONE = new ExtraColumns(List.of(), false, null);

  public ExtraColumns withBareRows(EventType type) {
    return new ExtraColumns(attributes, allOthers, type);
  }
}
