package dev.gemel.connectors.log;

import dev.gemel.connectors.text.TextFile;
import java.util.regex.Pattern;

/** The text in a CSV cell. */
final class Cells {
  private static final Pattern FORMULA = Pattern.compile("'*[=+@-]");

  private Cells() {}

  /** A parser leaves the quotes on a cell that has a space before them. */
  static String unquoted(String cell) {
    String text = TextFile.trim(cell);
    boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? text.substring(1, text.length() - 1) : text;
  }

  /** Keeps a name from being run as a formula when a log is opened in a spreadsheet. */
  static String asText(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  /** Undoes {@link #asText}. */
  static String read(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
  }
}
