package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Formulas;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.event.EventType;
import java.util.List;
import java.util.regex.Pattern;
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

  private static final int MAX_LENGTH = 200;
  private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d+)?");
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[-+]?(\\d+|[1-9]\\d{0,2}(\\.\\d{3})+),\\d+([eE][-+]?\\d+)?");

  /** An attribute, which is read from this column or else from the one with its name. */
  public record AttributeColumn(String name, String column, boolean number) {
    /**
     * A cell as an event carries it; empty if it cannot be a value.
     *
     * @param decimalComma whether 1,234 has a decimal comma, and does not group thousands
     */
    String read(String cell, boolean decimalComma) {
      String text =
          cell.length() > MAX_LENGTH || cell.equals(Row.NESTED)
              ? ""
              : Formulas.read(TextFile.clean(cell));
      if (!number || text.indexOf(',') < 0) {
        return text;
      }
      boolean decimal = DECIMAL_COMMA.matcher(text).matches();
      return GROUPED.matcher(text).matches() && !(decimal && decimalComma)
          ? text.replace(",", "")
          : decimal ? text.replace(".", "").replace(',', '.') : text;
    }
  }

  public ExtraColumns withBareRows(EventType type) {
    return new ExtraColumns(attributes, allOthers, type);
  }
}
