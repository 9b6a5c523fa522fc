package dev.gemel.connectors.internal.regression;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The cells of one or more tables with the same columns, as text. */
final class Sheet {
  private static final long MAX_CELLS = 10_000_000;
  private static final int MAX_COLUMNS = 500;

  final Map<String, List<String>> columns = new LinkedHashMap<>();
  char separator;

  private final List<String> prefixes = new ArrayList<>();
  private final List<Long> lines = new ArrayList<>();

  /** Adds a table's rows. {@code wanted} names columns that help to find its header. */
  void read(Path path, Conventions conventions, List<String> wanted, Consumer<String> warnings) {
    try (Table table =
        Table.open(
            path,
            conventions.sheet(),
            name -> wanted.stream().anyMatch(name::equalsIgnoreCase),
            warnings)) {
      separator = table.separator();
      String prefix = table.linePrefix();
      boolean first = size() == 0;
      columns.keySet().stream()
          .filter(name -> !table.isKeyed() && !table.names().contains(name))
          .findFirst()
          .ifPresent(
              name -> {
                throw new BadInputException(
                    TextFile.name(path)
                        + " has no column "
                        + quote(name)
                        + "; give both files the same columns");
              });
      table.forEach(
          row -> {
            if (row.fault() != null) {
              throw new BadInputException(prefix + row.line() + ": " + row.fault());
            }
            if (first) {
              row.names()
                  .forEach(
                      name ->
                          columns.computeIfAbsent(
                              name, key -> new ArrayList<>(Collections.nCopies(size(), ""))));
            }
            if (columns.size() > MAX_COLUMNS || (size() + 1L) * columns.size() > MAX_CELLS) {
              throw new BadInputException(
                  TextFile.name(path)
                      + " is over the limit of "
                      + MAX_COLUMNS
                      + " columns or "
                      + MAX_CELLS
                      + " cells; give a part of it");
            }
            Map<String, String> cells = new HashMap<>();
            for (int i = 0; i < row.names().size(); i++) {
              cells.put(row.names().get(i), row.cell(i));
            }
            columns.forEach(
                (name, column) -> column.add(TextFile.clean(cells.getOrDefault(name, ""))));
            prefixes.add(prefix);
            lines.add(row.line());
          });
    }
  }

  int size() {
    return lines.size();
  }

  /** The column that a name or a number stands for. */
  String find(String option, String asked) {
    List<String> names = List.copyOf(columns.keySet());
    String clean = TextFile.clean(asked);
    return Stream.concat(
            names.stream().filter(clean::equals), names.stream().filter(clean::equalsIgnoreCase))
        .findFirst()
        .or(
            () ->
                Optional.of(clean)
                    .filter(
                        text ->
                            text.matches("[1-9]\\d{0,3}") && Integer.parseInt(text) <= names.size())
                    .map(text -> names.get(Integer.parseInt(text) - 1)))
        .orElseThrow(
            () ->
                new BadInputException(
                    option
                        + ": there is no column "
                        + quote(asked)
                        + "; "
                        + Suggestion.listing(asked, names)));
  }

  List<String> cells(String column) {
    return requireNonNull(columns.get(column));
  }

  /** Puts the dates of one column before the times of day of another. */
  void date(String times, String dates) {
    List<String> cells = cells(times);
    for (int row = 0; row < cells.size(); row++) {
      cells.set(row, TimesOfDay.on(cells(dates).get(row), cells.get(row)));
    }
  }

  String place(int row, String column) {
    return prefixes.get(row) + lines.get(row) + ", column " + quote(column);
  }
}
