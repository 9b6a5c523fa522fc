package dev.gemel.connectors.sample;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.table.Cell;
import dev.gemel.connectors.table.Conventions;
import dev.gemel.connectors.table.Lengths;
import dev.gemel.connectors.table.Numbers;
import dev.gemel.connectors.table.Times;
import dev.gemel.connectors.text.Spans;
import dev.gemel.connectors.text.Timestamp;
import dev.gemel.connectors.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.function.Consumer;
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

  final Kind kind;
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
            .filter(cell -> !Cell.isMissing(cell))
            .toList();
    List<String> probe =
        IntStream.range(0, Math.min(200, cells.size()))
            .mapToObj(i -> cells.get((int) ((long) i * cells.size() / Math.min(200, cells.size()))))
            .toList();
    long plain = probe.stream().filter(cell -> Numbers.isNumber(cell) && !cell.equals("0")).count();
    kind =
        probe.stream().filter(cell -> !Numbers.isNumber(cell) && Timestamp.isDate(cell)).count()
                    > plain
                || (asTimes && plain > 0)
            ? Kind.TIMES
            : probe.stream().filter(Lengths::isLength).count() > plain
                ? Kind.LENGTHS
                : Kind.NUMBERS;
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
          && unit == null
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
  }

  /**
   * NaN for a cell with no value.
   *
   * @param notBefore tells which pass of a repeated hour a local time is in; NaN if nothing does
   */
  double read(String cell, double notBefore) {
    if (Cell.isMissing(cell)) {
      return Double.NaN;
    }
    if (kind == Kind.TIMES) {
      Timestamp time = times.parse(cell);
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
        ? number * Spans.parse("1" + unit)
        : seconds / Spans.parse("1" + unit);
  }
}
