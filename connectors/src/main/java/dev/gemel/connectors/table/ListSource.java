package dev.gemel.connectors.table;

import dev.gemel.connectors.text.TextFile;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A bare list of numbers, several to a line, as one column. */
final class ListSource implements Source {
  private static final Pattern BETWEEN = Pattern.compile("[\\h;\\[\\]()]+|,");
  private static final int LONGEST = 100;

  private final Reader text;
  private final boolean decimalCommas;
  private long line = 1;
  private int previous;

  ListSource(Reader text, String start) {
    this.text = text;
    decimalCommas = hasDecimalCommas(start);
  }

  /** Numbers alone: in brackets, on one line, or on lines of unequal length. */
  static boolean recognises(String start) {
    String whole =
        start.length() < 60_000
            ? start
            : start.substring(0, start.length() - LONGEST).replaceFirst("[-+.\\deE]{1,40}$", "");
    List<List<String>> lines =
        whole
            .lines()
            .map(
                line ->
                    BETWEEN
                        .splitAsStream(hasDecimalCommas(start) ? line.replace(',', '.') : line)
                        .map(TextFile::trim)
                        .filter(token -> !token.isEmpty())
                        .toList())
            .filter(line -> !line.isEmpty())
            .limit(50)
            .toList();
    if (lines.isEmpty()
        || !lines.stream()
            .flatMap(List::stream)
            .allMatch(token -> Numbers.isNumber(token) || Cell.isMissing(token))) {
      return false;
    }
    boolean table = lines.size() > 1 && lines.stream().map(List::size).distinct().count() == 1;
    boolean cells =
        lines.size() > 1
            && Stream.of("\t", ";", ",")
                .anyMatch(
                    separator ->
                        whole
                            .lines()
                            .filter(line -> !line.isBlank())
                            .limit(50)
                            .map(line -> line.split(separator, -1).length)
                            .filter(count -> count > 1)
                            .collect(Collectors.groupingBy(count -> count, Collectors.counting()))
                            .containsValue((long) lines.size()));
    return TextFile.trim(start).startsWith("[")
        || (!table
            && !cells
            && !whole
                .lines()
                .limit(50)
                .allMatch(
                    line ->
                        line.isBlank()
                            || Cell.isMissing(TextFile.trim(line))
                            || Numbers.isNumber(TextFile.trim(line))));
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
      } else if (token.length() < LONGEST) {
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
