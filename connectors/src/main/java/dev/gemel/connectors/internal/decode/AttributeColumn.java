package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Formulas;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.text.TextFile;
import java.util.regex.Pattern;

/** An attribute, which is read from this column or else from the one with its name. */
public record AttributeColumn(String name, String column, boolean number) {
  private static final int MAX_LENGTH = 200;
  private static final Pattern GROUPED = Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d+)?");
  private static final Pattern DECIMAL_COMMA =
      Pattern.compile("[-+]?(\\d+|[1-9]\\d{0,2}(\\.\\d{3})+),\\d+([eE][-+]?\\d+)?");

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
    return number ? plain(text, decimalComma) : text;
  }

  /** A number with a decimal point and no groups of thousands. Any other text stays as it is. */
  static String plain(String text, boolean decimalComma) {
    if (text.indexOf(',') < 0) {
      return text;
    }
    boolean decimal = DECIMAL_COMMA.matcher(text).matches();
    return GROUPED.matcher(text).matches() && !(decimal && decimalComma)
        ? text.replace(",", "")
        : decimal ? text.replace(".", "").replace(',', '.') : text;
  }
}
