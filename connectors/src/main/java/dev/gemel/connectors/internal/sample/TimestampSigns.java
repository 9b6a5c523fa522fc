package dev.gemel.connectors.internal.sample;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** The signs, in the first rows of a column, that its numbers are moments and not amounts. */
final class TimestampSigns {
  private static final Pattern NAME =
      Pattern.compile(
          "date|datetime|year|timestamp|ts|epoch|arrivals?|arrived(at)?|arrivaltimes?|when");
  private static final Pattern NUMBER = Pattern.compile("\\d{1,19}([.,]\\d{1,20})?");

  private final boolean named;
  private final List<String> cells;
  private final double[] numbers;

  TimestampSigns(Table table, String column) {
    named = NAME.matcher(SampleColumns.plain(column)).matches();
    cells =
        table.preview().stream()
            .map(row -> row.cell(column))
            .filter(cell -> !CellKind.isMissing(cell))
            .toList();
    numbers =
        cells.stream()
            .filter(NUMBER.asMatchPredicate())
            .mapToDouble(cell -> Double.parseDouble(cell.replace(',', '.')))
            .toArray();
  }

  /** Whether two signs agree, of name, order and size. */
  boolean areLikely() {
    if (areEpoch()) {
      double[] backward = Arrays.stream(numbers).map(x -> -x).toArray();
      return named || rise(numbers, 3) || rise(backward, 3);
    }
    double[] timesOfDay =
        cells.stream()
            .filter(cell -> cell.contains(":"))
            .mapToDouble(cell -> Lengths.seconds(cell, 1))
            .filter(Double::isFinite)
            .toArray();
    return named && (rise(numbers, 6) || rise(timesOfDay, 3));
  }

  /** Whether they are as large, and as close together, as times since 1970. */
  boolean areEpoch() {
    return numbers.length > 0
        && numbers[0] > 3e8
        && Arrays.stream(numbers).allMatch(x -> Math.abs(x / numbers[0] - 1) < 0.1);
  }

  /** Whether they could be a spreadsheet's days, or dates without their dashes. */
  boolean areDays() {
    return numbers.length > 0
        && (Arrays.stream(numbers).allMatch(x -> x > 25_000 && x < 70_000)
            || cells.stream().allMatch(Column.COMPACT_DATE.asMatchPredicate()));
  }

  boolean hasNumbers() {
    return numbers.length > 0;
  }

  /** A log may have a few rows out of order. */
  private static boolean rise(double[] values, int fewest) {
    return values.length >= fewest
        && values[0] < values[values.length - 1]
        && IntStream.range(1, values.length).filter(i -> values[i] < values[i - 1]).count()
            <= values.length / 20;
  }
}
