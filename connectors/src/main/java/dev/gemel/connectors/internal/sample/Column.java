package dev.gemel.connectors.internal.sample;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.table.Numbers;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns the cells of one or more like columns into numbers: plain ones, durations or times. */
final class Column {
  enum Kind {
    NUMBERS,
    /** In seconds. */
    LENGTHS,
    /** In seconds since 1970. */
    TIMES
  }

  /** A date such as 20250304. */
  static final Pattern COMPACT_DATE =
      Pattern.compile("((?:19|20)\\d\\d)(0[1-9]|1[0-2])(0[1-9]|[12]\\d|3[01])");

  private static final Pattern PAIR = Pattern.compile("\\d+,(0|[1-9]\\d*)");
  private static final Pattern GROUPED = Pattern.compile("\\d{1,3}|[1-9]\\d{0,2}\\.\\d{3}");

  final Kind kind;
  private final boolean compactDates;
  private final Numbers numbers;
  private final Times times;
  private final WallClock clock;
  private final @Nullable String unit;

  /** With {@code asTimes}, plain numbers are times as well. */
  Column(
      Extract extract,
      boolean asTimes,
      Selection selection,
      Conventions conventions,
      Consumer<String> warnings) {
    List<String> cells =
        extract.values.stream()
            .flatMap(List::stream)
            .filter(cell -> !CellKind.isMissing(cell))
            .map(CellKind::withoutBound)
            .toList();
    kind = kind(cells, asTimes);
    compactDates =
        kind == Kind.TIMES
            && conventions.dates() != Times.Style.EPOCH
            && cells.stream().allMatch(COMPACT_DATE.asMatchPredicate());
    unit = selection.unit();
    clock = new WallClock(selection.zone());
    times = new Times(conventions.dates());
    try {
      numbers =
          Numbers.of(
              kind == Kind.TIMES ? List.of() : cells, conventions.decimal(), extract.separator);
      if (kind == Kind.TIMES) {
        cells.forEach(times::see);
        times.settle(warnings);
      } else if (kind == Kind.LENGTHS
          && !"s".equals(unit)
          && !"m".equals(unit)
          && cells.stream()
              .allMatch(cell -> Lengths.hasTwoFields(cell) || !Lengths.isLength(cell))) {
        throw new BadInputException(
            quote(cells.get(0))
                + " could be minutes and seconds, or hours and minutes; give the unit of the last"
                + " field with --unit s or --unit m");
      }
    } catch (BadInputException e) {
      String message = requireNonNull(e.getMessage());
      int row =
          IntStream.range(0, extract.size())
              .filter(
                  i ->
                      extract.values.stream()
                          .anyMatch(column -> message.contains(quote(column.get(i)))))
              .findFirst()
              .orElse(0);
      throw extract.fault(extract.line(row), message);
    }
    if (kind == Kind.NUMBERS && conventions.decimal() == Numbers.Decimal.AUTO) {
      doubtfulMark(cells, extract).ifPresent(warnings);
    }
  }

  /** What most of the cells are, so that a stray one is refused and not all the others. */
  private static Kind kind(List<String> cells, boolean asTimes) {
    int count = Math.min(200, cells.size());
    List<String> probe =
        IntStream.range(0, count)
            .mapToObj(i -> cells.get((int) ((long) i * cells.size() / count)))
            .toList();
    long plain = probe.stream().filter(cell -> Numbers.isNumber(cell) && !cell.equals("0")).count();
    long lengths = probe.stream().filter(Lengths::isLength).count();
    long dates =
        probe.stream().filter(cell -> !Numbers.isNumber(cell) && Timestamp.isDate(cell)).count();
    if (dates > Math.max(plain, lengths) || (asTimes && plain > lengths)) {
      return Kind.TIMES;
    }
    return lengths > plain ? Kind.LENGTHS : Kind.NUMBERS;
  }

  /** A warning for a mark that is taken for the decimal one, though it could well be another. */
  private static Optional<String> doubtfulMark(List<String> cells, Extract extract) {
    if (extract.bare && !cells.isEmpty() && cells.stream().allMatch(PAIR.asMatchPredicate())) {
      return Optional.of(
          "the comma in "
              + quote(cells.get(0))
              + " is taken to mark decimals; if it separates two columns, add a header that names"
              + " them, and if not, --decimal comma says so");
    }
    // Files with semicolons come from where a point groups thousands.
    if (extract.separator != ';' || !cells.stream().allMatch(GROUPED.asMatchPredicate())) {
      return Optional.empty();
    }
    return cells.stream()
        .filter(cell -> cell.contains("."))
        .findFirst()
        .map(
            cell ->
                "the point in "
                    + quote(cell)
                    + " is taken to mark decimals; if it marks thousands, say --decimal comma");
  }

  /**
   * NaN for a cell with no value.
   *
   * @param notBefore tells which pass of a repeated hour a local time is in; NaN if nothing does
   */
  double read(String cell, double notBefore) {
    if (CellKind.isMissing(cell)) {
      return Double.NaN;
    }
    if (cell.equals(Row.NESTED)) {
      throw new BadInputException(
          "the value is a list or an object; write one flat object for each row, like {\"wait\":"
              + " 12}");
    }
    if (kind == Kind.TIMES) {
      Timestamp time =
          times.parse(compactDates ? COMPACT_DATE.matcher(cell).replaceFirst("$1-$2-$3") : cell);
      return Event.seconds(
          (Double.isNaN(notBefore) ? clock.next(time) : clock.after(time, Event.micros(notBefore)))
              .micros());
    }
    double number = numbers.parse(cell);
    if (!Double.isNaN(number) && (kind == Kind.NUMBERS || number == 0)) {
      return number;
    }
    double seconds =
        Double.isNaN(number) ? Lengths.seconds(cell, "m".equals(unit) ? 60 : 1) : Double.NaN;
    if (!Double.isNaN(seconds) && kind == Kind.LENGTHS) {
      return seconds;
    }
    if (Double.isNaN(number) && Double.isNaN(seconds)) {
      throw new BadInputException(
          quote(cell)
              + (Numbers.isNumber(cell) && !cell.matches(".*[eE].*")
                  ? " has another decimal mark than the rest of its column"
                  : kind == Kind.NUMBERS ? " is not a number" : " is not a duration")
              + "; correct it");
    }
    if (unit == null) {
      throw new BadInputException(
          quote(cell) + " mixes plain numbers with durations; give the numbers' unit with --unit");
    }
    return kind == Kind.LENGTHS
        ? number * DurationText.parse("1" + unit)
        : seconds / DurationText.parse("1" + unit);
  }
}
