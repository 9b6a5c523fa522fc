package dev.gemel.connectors.internal.table;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.gemel.connectors.internal.text.TextFile;
import java.io.IOException;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells from the start of a delimited text what separates its cells. */
final class Separator {
  /** Stands in for a separator where each line is one cell. */
  static final char NONE = '\u001F';

  /** Any run of spaces. */
  static final char SPACES = ' ';

  /** The comma is last, since it is also found inside numbers and text. */
  private static final List<Character> CANDIDATES = List.of('\t', ';', '|', ',');

  private static final Pattern DECLARED = Pattern.compile("\"?sep=([\t;|,])");

  private Separator() {}

  static char of(String start, Predicate<String> known) {
    Matcher declared = DECLARED.matcher(start);
    if (declared.lookingAt()) {
      return declared.group(1).charAt(0);
    }
    List<String> lines =
        start.lines().filter(line -> !TextFile.trim(line).isEmpty()).limit(300).toList();
    char best = NONE;
    double bestScore = 0.5;
    for (char candidate : CANDIDATES) {
      List<List<String>> rows = rows(start, candidate);
      double score =
          evenness(rows)
              + rows.stream()
                  .limit(50)
                  .filter(row -> row.size() > 1)
                  .mapToLong(row -> row.stream().filter(known).count())
                  .max()
                  .orElse(0);
      if (score > bestScore + (best == NONE ? 0 : 0.2)) {
        best = candidate;
        bestScore = score;
      }
    }
    // Whoever asks for a second column knows that there is one.
    if (best == ',' && !known.test("column 2") && areDecimalCommas(lines)) {
      return NONE;
    }
    return best == NONE && areSpaced(lines) ? SPACES : best;
  }

  /** The share of rows that have the commonest width above 1, or that fit under a wider first. */
  private static double evenness(List<List<String>> rows) {
    long commonest =
        rows.stream()
            .filter(row -> row.size() > 1)
            .collect(Collectors.groupingBy(List::size, Collectors.counting()))
            .values()
            .stream()
            .max(Long::compare)
            .orElse(0L);
    long wide = rows.stream().filter(row -> row.size() > 1).count();
    long titles =
        rows.stream().takeWhile(row -> row.size() == 1 && !CellKind.isValue(row.get(0))).count();
    return wide == 0 ? 0 : (commonest + wide) / 2.0 / (rows.size() - titles);
  }

  /**
   * Whether one column of numbers such as 3,25 is being taken for two. It is two if a line of names
   * above says so, or if there are no names and one side of the commas counts or flags the rows.
   */
  private static boolean areDecimalCommas(List<String> lines) {
    int first =
        (int) lines.stream().takeWhile(line -> !CellKind.isValue(CellKind.unquoted(line))).count();
    List<String> values =
        lines.subList(first, lines.size()).stream().map(CellKind::unquoted).toList();
    // A quoted name may be wrapped over several lines.
    List<List<String>> above = rows(String.join("\n", lines.subList(0, first)), ',');
    if (values.isEmpty() || (!above.isEmpty() && above.get(above.size() - 1).size() > 1)) {
      return false;
    }
    return !(first == 0 && values.size() > 3 && (areCounted(values) || areFlagged(values)))
        && 10
                * values.stream()
                    .filter(value -> CellKind.isValue(value) || CellKind.isMissing(value))
                    .count()
            >= 7L * values.size();
  }

  private static boolean areCounted(List<String> lines) {
    return IntStream.of(0, 1)
        .anyMatch(
            from ->
                IntStream.range(0, lines.size())
                    .allMatch(i -> lines.get(i).startsWith((from + i) + ",")));
  }

  private static boolean areFlagged(List<String> lines) {
    return lines.stream().allMatch(line -> line.endsWith(",0") || line.endsWith(",1"));
  }

  private static boolean areSpaced(List<String> lines) {
    List<String> lower = lines.subList(lines.size() / 2, lines.size());
    return 2
            * lower.stream()
                .map(TextFile::trim)
                .filter(
                    line ->
                        !CellKind.isValue(line)
                            && line.contains(" ")
                            && Stream.of(line.split(" +", -1)).anyMatch(CellKind::isValue))
                .count()
        > lower.size();
  }

  private static List<List<String>> rows(String text, char separator) {
    try (CsvReader<CsvRecord> csv = DelimitedSource.parser(separator).ofCsvRecord(text)) {
      return csv.stream()
          .map(row -> row.getFields().stream().map(CellKind::unquoted).toList())
          .filter(row -> !row.stream().allMatch(String::isEmpty))
          .limit(300)
          .toList();
    } catch (CsvParseException | IOException e) {
      return List.of();
    }
  }
}
