package dev.gemel.connectors.log;

import java.util.regex.Pattern;

/** Keeps names in a CSV file from being taken for formulas. */
final class Formulas {
  private static final Pattern FORMULA = Pattern.compile("'*[=+@-]");

  private Formulas() {}

  /** Keeps a name from being run as a formula when a log is opened in a spreadsheet. */
  static String asText(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  /** Undoes {@link #asText}. */
  static String read(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
  }
}
