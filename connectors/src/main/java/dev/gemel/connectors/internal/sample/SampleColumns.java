package dev.gemel.connectors.internal.sample;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Table;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The columns that make the sample, by their names in the table, and what they mean.
 *
 * @param values one column of values, two of bounds or times, or the three times of a visit
 */
record SampleColumns(
    Shape shape, List<String> values, @Nullable String event, @Nullable String by) {
  private static final List<String> VISIT = List.of("arrived", "started", "ended");
  private static final Pattern INDEX =
      Pattern.compile("rownames|row|index|idx|no|nr|unnamed0|.*id");
  private static final Pattern FLAG = Pattern.compile("event|status|censored|cens|observed|failed");

  enum Shape {
    VALUES,
    BOUNDS,
    SPANS,
    VISITS
  }

  static SampleColumns of(
      Table table, Selection selection, String file, Consumer<String> warnings) {
    if (table.preview().isEmpty()) {
      throw new BadInputException(
          table.names().isEmpty()
              ? file + " is empty; name a file with values"
              : table.linePrefix()
                  + table.headerLine()
                  + ": the column is empty, with no row below its header; add the values");
    }
    UnaryOperator<String> named = asked -> column(table, asked);
    String event = selection.event() == null ? null : named.apply(selection.event());
    String by = selection.by() == null ? null : named.apply(selection.by());
    Selection.Meaning meaning = selection.meaning();
    boolean ofVisits =
        meaning == Selection.Meaning.SERVICE || meaning == Selection.Meaning.PATIENCE;
    if (!selection.between().isEmpty() || !selection.span().isEmpty()) {
      boolean bounds = selection.span().isEmpty();
      return new SampleColumns(
          bounds ? Shape.BOUNDS : Shape.SPANS,
          (bounds ? selection.between() : selection.span()).stream().map(named).toList(),
          event,
          by);
    }
    if (ofVisits || (selection.column() == null && has(table, VISIT))) {
      if (!has(table, VISIT)) {
        throw new BadInputException(
            table.linePrefix()
                + Math.max(1, table.headerLine())
                + ": a visit log has the columns arrived, started and ended; rename yours, or leave"
                + " out --as and name two times with --from and --to");
      }
      List<String> times = VISIT.stream().map(named).toList();
      if (by == null
          && has(table, List.of("station"))
          && table.preview().stream()
                  .map(row -> row.cell(named.apply("station")))
                  .distinct()
                  .count()
              > 1) {
        warnings.accept("the visits are to several stations; fit each with --by station");
      }
      return meaning == Selection.Meaning.ARRIVALS
          ? new SampleColumns(Shape.VALUES, times.subList(0, 1), null, by)
          : new SampleColumns(Shape.VISITS, times, null, by);
    }
    if (selection.column() == null && has(table, List.of("left", "right"))) {
      return new SampleColumns(
          Shape.BOUNDS, List.of(named.apply("left"), named.apply("right")), event, by);
    }
    String column =
        selection.column() == null ? onlyColumn(table, event, by) : named.apply(selection.column());
    table.names().stream()
        .filter(
            name ->
                event == null
                    && !name.equals(column)
                    && FLAG.matcher(plain(name)).matches()
                    && table.preview().stream().allMatch(row -> row.cell(name).matches("[01]")))
        .findFirst()
        .ifPresent(
            name ->
                warnings.accept(
                    "the column "
                        + quote(name)
                        + " is not used; if it marks the values that were seen to the end, add"
                        + " --event "
                        + quote(name)));
    return new SampleColumns(Shape.VALUES, List.of(column), event, by);
  }

  /** The column that dates the values, if they are times of day and there is one. */
  Optional<String> date(Table table, @Nullable String asked, Consumer<String> warnings) {
    return asked != null
        ? Optional.of(column(table, asked))
        : TimesOfDay.dateColumn(
            values.get(0),
            table.names(),
            name -> table.preview().stream().map(row -> row.cell(name)).toList(),
            warnings);
  }

  /** A name without its case, spaces and punctuation. */
  static String plain(String name) {
    String letters =
        TextFile.clean(name).toLowerCase(Locale.ROOT).replaceAll("[^\\p{L}\\p{N}]", "");
    return letters.isEmpty() ? name : letters;
  }

  private static boolean has(Table table, List<String> names) {
    return table.names().stream().map(SampleColumns::plain).toList().containsAll(names);
  }

  private static String column(Table table, String asked) {
    List<String> names = table.names();
    String place = table.linePrefix() + Math.max(1, table.headerLine()) + ": ";
    String exact = TextFile.clean(asked);
    List<String> alike =
        names.stream()
            .filter(
                name ->
                    names.contains(exact)
                        ? name.equals(exact) || name.startsWith(exact + " (column ")
                        : plain(name.replaceFirst(" \\(column \\d+\\)$", "")).equals(plain(asked)))
            .toList();
    if (alike.size() > 1) {
      throw new BadInputException(
          place
              + "the column "
              + quote(asked)
              + " is there twice; rename one, or give its number, like "
              + (names.indexOf(alike.get(1)) + 1));
    }
    if (alike.isEmpty()
        && !(asked.matches("[1-9]\\d{0,4}") && Integer.parseInt(asked) <= names.size())) {
      throw new BadInputException(
          place + "there is no column " + quote(asked) + "; " + Suggestion.of(asked, shown(names)));
    }
    return alike.isEmpty() ? names.get(Integer.parseInt(asked) - 1) : alike.get(0);
  }

  /** The one column of values that is no mere numbering of the rows. */
  private static String onlyColumn(Table table, @Nullable String event, @Nullable String by) {
    List<Row> rows = table.preview();
    List<String> free =
        table.names().stream().filter(name -> !name.equals(event) && !name.equals(by)).toList();
    List<String> valued =
        free.stream()
            .filter(
                name ->
                    2 * rows.stream().filter(row -> CellKind.isValue(row.cell(name))).count()
                        >= Math.max(
                            1,
                            rows.stream()
                                .filter(row -> !CellKind.isMissing(row.cell(name)))
                                .count()))
            .toList();
    List<String> measured =
        valued.stream()
            .filter(
                name ->
                    !INDEX.matcher(plain(name)).matches()
                        && IntStream.of(0, 1)
                            .noneMatch(
                                from ->
                                    IntStream.range(0, rows.size())
                                        .allMatch(
                                            i ->
                                                rows.get(i)
                                                    .cell(name)
                                                    .equals(String.valueOf(from + i)))))
            .toList();
    List<String> choices = free.size() == 1 ? free : measured.isEmpty() ? free : measured;
    if (choices.size() != 1) {
      rows.stream()
          .filter(row -> row.fault() != null)
          .findFirst()
          .ifPresent(
              row -> {
                throw new BadInputException(table.linePrefix() + row.line() + ": " + row.fault());
              });
      throw new BadInputException(
          table.linePrefix()
              + Math.max(1, table.headerLine())
              + ": it is not clear which column to fit; add --column with one of: "
              + String.join(", ", shown(choices.stream().limit(20).toList())));
    }
    return choices.get(0);
  }

  private static List<String> shown(List<String> names) {
    return names.stream()
        .map(BadInputException::quote)
        .map(name -> name.substring(1, name.length() - 1))
        .toList();
  }
}
