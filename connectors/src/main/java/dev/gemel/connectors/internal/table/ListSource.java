package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A bare list of numbers, several to a line, as one column. */
final class ListSource implements RowSource {
  private static final Pattern BETWEEN = Pattern.compile("[\\h;\\[\\]()]+|,");
  private static final int MAX_LENGTH = 100;

  private final Reader text;
  private final boolean decimalCommas;
  private long line = 1;
  private int previous;

  ListSource(Reader text, String start) {
    this.text = text;
    decimalCommas = hasDecimalCommas(start);
  }

  /** Numbers on one line, or numbers alone in brackets or on lines of unequal length. */
  static boolean recognises(String start) {
    String whole =
        start.length() < 60_000
            ? start
            : start.substring(0, start.length() - MAX_LENGTH).replaceFirst("[-+.\\deE]{1,40}$", "");
    boolean decimalCommas = hasDecimalCommas(start);
    List<String> lines =
        whole.lines().filter(line -> !tokens(line, decimalCommas).isEmpty()).limit(50).toList();
    List<List<String>> rows = lines.stream().map(line -> tokens(line, decimalCommas)).toList();
    if (rows.isEmpty()) {
      return false;
    }
    if (isOneLine(rows)) {
      return true;
    }
    return rows.stream().flatMap(List::stream).allMatch(ListSource::isItem)
        && (TextFile.trim(start).startsWith("[") || !isTable(lines, rows));
  }

  private static List<String> tokens(String line, boolean decimalCommas) {
    return BETWEEN
        .splitAsStream(decimalCommas ? line.replace(',', '.') : line)
        .map(TextFile::trim)
        .filter(token -> !token.isEmpty())
        .toList();
  }

  private static boolean isItem(String token) {
    return Numbers.isNumber(CellKind.withoutBound(token)) || CellKind.isMissing(token);
  }

  /** It may have a name above it, and some text in it, which is then refused as a value. */
  private static boolean isOneLine(List<List<String>> rows) {
    boolean named = rows.size() == 2 && rows.get(0).size() == 1 && !isItem(rows.get(0).get(0));
    List<String> last = rows.get(rows.size() - 1);
    return (rows.size() == 1 || named)
        && last.size() > 2
        && 2 * last.stream().filter(ListSource::isItem).count() > last.size();
  }

  /** Each line is one value, or all have equally many values or cells. */
  private static boolean isTable(List<String> lines, List<List<String>> rows) {
    if (lines.stream().map(TextFile::trim).allMatch(ListSource::isItem)) {
      return true;
    }
    return lines.size() > 1
        && (rows.stream().map(List::size).distinct().count() == 1
            || Stream.of("\t", ";", ",").anyMatch(separator -> splitsEvenly(lines, separator)));
  }

  private static boolean splitsEvenly(List<String> lines, String separator) {
    return lines.get(0).contains(separator)
        && lines.stream().map(line -> line.split(separator, -1).length).distinct().count() == 1;
  }

  /** In "1,5 2,5" and "1,5; 2,5" the commas are inside the numbers. */
  private static boolean hasDecimalCommas(String start) {
    return !start.contains(".")
        && !start.contains(", ")
        && Pattern.compile("\\d[\\h;]+\\d").matcher(start).find();
  }

  @Override
  public @Nullable Row next() throws IOException {
    StringBuilder token = new StringBuilder();
    long at = line;
    for (int c = text.read(); c >= 0; c = text.read()) {
      line += c == '\r' || (c == '\n' && previous != '\r') ? 1 : 0;
      previous = c;
      if (c <= ' ' || c == 0xA0 || ";[]()".indexOf(c) >= 0 || (c == ',' && !decimalCommas)) {
        if (!token.isEmpty()) {
          break;
        }
        at = line;
      } else if (token.length() < MAX_LENGTH) {
        token.append((char) c);
      }
    }
    return token.isEmpty() ? null : Row.of(at, List.of(token.toString()));
  }

  @Override
  public void close() throws IOException {
    text.close();
  }
}
