package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.internal.text.Timestamp;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What the text in a cell is, before the conventions of its column are known. */
public final class CellKind {
  private static final Set<String> MISSING =
      Set.of(
          "", "na", "n/a", "#n/a", "nat", "nan", "null", "none", "-", "\\n", "<na>", "\u2013",
          "\u2014");

  private static final Pattern BOUND = Pattern.compile("^[<>]=?|(?<=.)\\+$");

  private CellKind() {}

  /** Whether it is empty or holds one of the usual words for no value. */
  public static boolean isMissing(String text) {
    return text.length() <= 4 && MISSING.contains(text.toLowerCase(Locale.ROOT));
  }

  /** Whether it is a number, a duration or a time, or a bound on one. */
  public static boolean isValue(String text) {
    String value = withoutBound(text);
    return Numbers.isNumber(value) || Lengths.isLength(value) || Timestamp.isDate(value);
  }

  /** The 5 of {@code >5}, {@code <5} and {@code 5+}. */
  public static String withoutBound(String text) {
    boolean bound = text.startsWith("<") || text.startsWith(">") || text.endsWith("+");
    return bound && !isMissing(text) ? TextFile.trim(BOUND.matcher(text).replaceAll("")) : text;
  }

  /** A parser leaves the quotes on a cell that has a space before them. */
  static String unquoted(String cell) {
    String text = TextFile.trim(cell);
    boolean quoted = text.length() > 1 && text.startsWith("\"") && text.endsWith("\"");
    return quoted ? TextFile.trim(text.substring(1, text.length() - 1)) : text;
  }
}
