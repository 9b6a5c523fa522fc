package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/**
 * The names of a table's columns, and where they stand.
 *
 * @param line 0 if there is no header
 * @param titles how many rows above it are not blank
 * @param written the header's cells, by which a repeat of it is known
 */
record Header(long line, List<String> names, int titles, List<String> written) {
  private static final int MAX_TITLES = 50;

  /** The keys of JSON objects, in the order in which they turn up. */
  static Header ofKeys(List<Row> rows) {
    return new Header(
        0,
        rows.stream()
            .filter(row -> !row.isIgnored())
            .flatMap(row -> row.names().stream())
            .distinct()
            .toList(),
        0,
        List.of());
  }

  /** The row with the most known names, or else the last row of names before the values begin. */
  static Header among(List<Row> rows, Predicate<String> known) {
    List<Row> top = rows.subList(0, Math.min(rows.size(), MAX_TITLES + 1));
    ToIntFunction<Row> matches = row -> (int) cells(row).stream().filter(known).count();
    Optional<Row> found =
        top.stream()
            .filter(row -> matches.applyAsInt(row) > 0)
            .max(Comparator.comparingInt(matches).thenComparingInt(row -> row.cells().size()))
            .or(() -> top.stream().limit(1).filter(Header::countsColumns).findFirst())
            .or(() -> aboveValues(top, rows));
    if (found.isEmpty()) {
      int width = rows.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
      return new Header(
          0, IntStream.rangeClosed(1, width).mapToObj(String::valueOf).toList(), 0, List.of());
    }
    Row row = found.get();
    List<String> names = new ArrayList<>();
    Set<String> taken = new HashSet<>();
    for (String cell : cells(row)) {
      String name =
          cell.isEmpty()
              ? String.valueOf(names.size() + 1)
              : TextFile.clean(cell).replaceAll("\\s+", " ");
      names.add(taken.add(name) ? name : name + " (column " + (names.size() + 1) + ")");
    }
    return new Header(row.line(), List.copyOf(names), top.indexOf(row), cells(row));
  }

  private static Optional<Row> aboveValues(List<Row> top, List<Row> rows) {
    List<Row> lower = rows.subList(rows.size() / 2, rows.size());
    int width = lower.stream().mapToInt(row -> row.cells().size()).max().orElse(0);
    int[] valued =
        IntStream.range(0, width)
            .filter(
                i ->
                    2 * lower.stream().filter(row -> CellKind.isValue(row.cell(i))).count()
                        > lower.size())
            .toArray();
    Row last = null;
    for (int i = 0; i < top.size(); i++) {
      Row row = top.get(i);
      List<String> cells = cells(row);
      boolean names =
          cells.stream().noneMatch(CellKind::isValue)
              && !cells.stream().allMatch(CellKind::isMissing);
      if (valued.length == 0) {
        if (names && cells.size() >= width) {
          return Optional.of(row);
        }
      } else if (names
          && Arrays.stream(valued).filter(column -> !row.cell(column).isEmpty()).count()
              >= Math.max(1, valued.length - 1)
          && cells.size() > valued[valued.length - 1]) {
        // Text right under a header is more likely a bad value than a second header.
        boolean underHeader =
            last != null
                && last.line() + 1 == row.line()
                && last.cells().size() >= cells.size()
                && (!isTitle(last) || !hasLetters(row));
        last = underHeader ? last : row;
      } else if (Arrays.stream(valued).allMatch(column -> CellKind.isValue(row.cell(column)))
          && (last != null || !isNote(top, i))) {
        break;
      }
    }
    return Optional.ofNullable(last);
  }

  /** Pandas writes the names 0, 1, 2 for columns that have none. */
  private static boolean countsColumns(Row row) {
    return row.cells().size() > 2
        && IntStream.range(0, row.cells().size())
            .allMatch(i -> row.cell(i).equals(String.valueOf(i)));
  }

  private static boolean hasLetters(Row row) {
    return row.cells().stream().flatMapToInt(String::chars).anyMatch(Character::isLetter);
  }

  /** A line of several words, or a comment. */
  private static boolean isTitle(Row row) {
    return row.cell(0).startsWith("#")
        || String.join(" ", row.cells()).split(" ", -1).length > row.cells().size() + 1;
  }

  /**
   * Whether a row that looks like data, such as "Rows,254", is in a short block above the table.
   */
  private static boolean isNote(List<Row> top, int index) {
    return IntStream.range(index + 1, Math.min(top.size(), 8))
        .anyMatch(
            i ->
                top.get(i).line() > top.get(i - 1).line() + 1
                    && top.get(i).cells().size() > 1
                    && top.get(i).cells().stream().noneMatch(CellKind::isValue));
  }

  /** Some programs write the header as a comment. */
  private static List<String> cells(Row row) {
    List<String> cells = new ArrayList<>(row.cells());
    cells.set(0, cells.get(0).replaceFirst("^#\\h*(?=\\S)(?![Nn]/[Aa])", ""));
    return cells;
  }

  /** What a user should know of the rows that are not read as values. */
  Optional<String> warning() {
    if (titles == 0 && written.size() == 1 && written.get(0).matches("[-+.,]?\\d.*")) {
      return Optional.of(
          BadInputException.quote(written.get(0))
              + " at line "
              + line
              + " is taken as the header; if it is a value, correct it");
    }
    return titles == 0
        ? Optional.empty()
        : Optional.of(
            "the header is at line "
                + line
                + "; "
                + (titles == 1
                    ? "the row above it is taken as a title"
                    : "the " + titles + " rows above it are taken as a title"));
  }

  /** A row under these names; empty for the header, what is above it, and a repeat of it. */
  Optional<Row> name(Row row) {
    if (!row.names().isEmpty() || row.fault() != null) {
      return Optional.of(row);
    }
    // Files that were joined end to end repeat their header.
    if (row.line() <= line
        || (line > 0
            && row.cells().size() == written.size()
            && row.cell(0).endsWith(written.get(0))
            && cells(row).equals(written))) {
      return Optional.empty();
    }
    String fault =
        row.cells().size() <= names.size()
            ? null
            : "the row has "
                + row.cells().size()
                + " cells but the "
                + (line > 0 ? "header " : "first rows ")
                + names.size()
                + "; quote values that contain the separator";
    return Optional.of(new Row(row.line(), names, row.cells(), fault));
  }
}
