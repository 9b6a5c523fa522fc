package dev.gemel.connectors.internal.table;

import java.util.regex.Pattern;

/** Keeps names in a CSV file from being taken for formulas. */
public final class Formulas {
  private static final Pattern FORMULA = Pattern.compile("'*[=+@-]");

  private Formulas() {}

  /** Keeps a name from being run as a formula when a log is opened in a spreadsheet. */
  public static String asText(String name) {
    return FORMULA.matcher(name).lookingAt() ? "'" + name : name;
  }

  /** Undoes {@link #asText}. */
  public static String read(String cell) {
    return cell.startsWith("'") && FORMULA.matcher(cell).lookingAt() ? cell.substring(1) : cell;
  }
}
