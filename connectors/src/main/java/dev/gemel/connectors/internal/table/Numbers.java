package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.regex.Pattern;

/** Reads the numbers of one column, whose cells together tell which mark is the decimal one. */
public final class Numbers {
  private static final String SPACE = " '\u00A0\u202F\u2009\u2019";
  private static final Pattern WITH_POINT = pattern("\\.", ",");
  private static final Pattern WITH_COMMA = pattern(",", ".");
  private static final Pattern GROUPING = Pattern.compile("[" + SPACE + "]");

  /** The decimal mark. */
  public enum Decimal {
    AUTO,
    POINT,
    COMMA
  }

  private final boolean comma;

  private Numbers(boolean comma) {
    this.comma = comma;
  }

  private static Pattern pattern(String decimal, String group) {
    return Pattern.compile(
        "[-+\u2212]?(?:(?:\\d+|[1-9]\\d{0,2}(?:["
            + group
            + SPACE
            + "]\\d{3})+)(?:"
            + decimal
            + "\\d*)?|"
            + decimal
            + "\\d+)(?:[eE][-+]?\\d{1,3})?");
  }

  /** Whether the text is a number with either decimal mark. */
  public static boolean isNumber(String text) {
    return text.length() < 400
        && text.indexOf(':') < 0
        && (WITH_POINT.matcher(text).matches() || WITH_COMMA.matcher(text).matches());
  }

  /**
   * Takes the mark from the first cell that can have only one. If all are like 1,234, the table's
   * separator decides; a point alone is a decimal point.
   *
   * @throws BadInputException if nothing tells
   */
  public static Numbers of(List<String> cells, Decimal stated, char separator) {
    if (stated != Decimal.AUTO) {
      return new Numbers(stated == Decimal.COMMA);
    }
    String doubtful = null;
    boolean plain = false;
    for (String cell : cells) {
      if (cell.indexOf(',') < 0 && cell.indexOf('.') < 0) {
        plain |= !CellKind.isMissing(cell);
      } else if (isNumber(cell)) {
        if (WITH_POINT.matcher(cell).matches() != WITH_COMMA.matcher(cell).matches()) {
          return new Numbers(WITH_COMMA.matcher(cell).matches());
        }
        doubtful = doubtful == null && cell.contains(",") ? cell : doubtful;
      }
    }
    if (doubtful != null && separator != ';' && !(separator == ',' && plain)) {
      throw new BadInputException(
          "the comma in "
              + quote(doubtful)
              + " could mark decimals or thousands; say which with --decimal comma or --decimal"
              + " point");
    }
    return new Numbers(doubtful != null && separator == ';');
  }

  /** NaN if the text is no number with this column's mark, or too large for one. */
  public double parse(String text) {
    if (text.length() >= 400 || !(comma ? WITH_COMMA : WITH_POINT).matcher(text).matches()) {
      return Double.NaN;
    }
    String plain =
        GROUPING
            .matcher(text)
            .replaceAll("")
            .replace(comma ? "." : ",", "")
            .replace(',', '.')
            .replace('\u2212', '-');
    double value = Double.parseDouble(plain);
    return Double.isFinite(value) ? value : Double.NaN;
  }
}
