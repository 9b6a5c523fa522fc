package dev.gemel.connectors.internal.regression;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.CellKind;
import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.table.Numbers;
import dev.gemel.connectors.internal.table.Row;
import dev.gemel.connectors.internal.table.Times;
import dev.gemel.connectors.internal.table.TimesOfDay;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.inference.bart.Predictor;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.text.Normalizer;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a sheet's columns into numbers. What most cells of a column are decides what it is. */
final class Features {
  private static final int MAX_NUMERIC_LEVELS = 20;
  private static final String OTHER = "(other)";

  /** A predictor and its value in each row, which is NaN where there is none. */
  @SuppressWarnings("ArrayRecordComponent")
  record Feature(Predictor predictor, double[] values) {}

  private final Sheet sheet;
  private final Conventions conventions;
  private final ZoneId zone;
  private final Consumer<String> warnings;

  Features(Sheet sheet, Conventions conventions, ZoneId zone, Consumer<String> warnings) {
    this.sheet = sheet;
    this.conventions = conventions;
    this.zone = zone;
    this.warnings = warnings;
  }

  /** A time gives its hour and its weekday, and a column of ids gives nothing. */
  List<Feature> of(String column) {
    List<String> filled =
        sheet.cells(column).stream().filter(cell -> !CellKind.isMissing(cell)).toList();
    if (filled.isEmpty()) {
      warnings.accept("the column " + quote(column) + " is empty, and is left out");
      return List.of();
    }
    if (filled.stream().allMatch(Row.NESTED::equals)) {
      warnings.accept(
          "the column "
              + quote(column)
              + " holds lists or objects, and is left out; an object's fields count");
      return List.of();
    }
    long distinct = filled.stream().distinct().count();
    Predicate<Predicate<String>> mostly =
        test -> {
          long passing = filled.stream().filter(test).count();
          return passing == filled.size()
              || (2 * passing > filled.size() && distinct > MAX_NUMERIC_LEVELS);
        };
    if (mostly.test(cell -> Numbers.isNumber(cell) || Lengths.isLength(cell))) {
      return List.of(new Feature(Predictor.numeric(column), amounts(column)));
    }
    if (mostly.test(Timestamp::isDate)) {
      return clock(column);
    }
    if (distinct > Predictor.MOST_LEVELS && 2 * distinct > filled.size()) {
      warnings.accept("the column " + quote(column) + " looks like ids, and is left out");
      return List.of();
    }
    return List.of(category(column, filled));
  }

  /** Numbers, or lengths of time in seconds. */
  double[] amounts(String column) {
    List<String> cells = sheet.cells(column);
    boolean lengths =
        2 * cells.stream().filter(cell -> !Numbers.isNumber(cell) && Lengths.isLength(cell)).count()
            > cells.stream().filter(cell -> !CellKind.isMissing(cell)).count();
    if (lengths && cells.stream().anyMatch(Lengths::hasTwoFields)) {
      warnings.accept(
          "in the column " + quote(column) + ", a cell like 3:05 is read as minutes and seconds");
    }
    Numbers numbers = lengths ? null : Numbers.of(cells, conventions.decimal(), sheet.separator);
    return each(
        column,
        cell -> {
          double value =
              numbers != null
                  ? numbers.parse(cell)
                  : cell.equals("0") ? 0 : Lengths.seconds(cell, 1);
          if (Math.abs(value) > 1e100) {
            throw new BadInputException(
                quote(cell) + " is beyond the limit of 1e100; use a larger unit");
          }
          if (Double.isNaN(value)) {
            throw new BadInputException(
                quote(cell)
                    + " is not "
                    + (lengths ? "a duration" : "a number")
                    + "; correct it or leave it empty, or leave the column out with --ignore");
          }
          return value;
        });
  }

  /** Dates two columns of times of day, if the sheet can, and returns the column that did. */
  Optional<String> date(String from, String to) {
    Optional<String> date =
        conventions.date() != null
            ? Optional.of(sheet.find("--date", conventions.date()))
            : TimesOfDay.dateColumn(from, sheet.columns.keySet(), sheet::cells, warnings);
    date.ifPresent(dates -> Stream.of(from, to).forEach(times -> sheet.date(times, dates)));
    return date;
  }

  /**
   * The seconds from one column of times to another. With {@code oneDate}, both got the date of the
   * first.
   */
  double[] between(String from, String to, boolean oneDate) {
    boolean undated = TimesOfDay.fill(sheet.cells(from));
    double[] starts = undated ? sinceMidnight(from) : times(from);
    double[] ends = undated ? sinceMidnight(to) : times(to);
    for (int row = 0; row < ends.length; row++) {
      ends[row] =
          (undated || oneDate ? TimesOfDay.after(starts[row], ends[row]) : ends[row]) - starts[row];
      if (ends[row] < 0) {
        throw new BadInputException(
                "this is before " + quote(from) + "; correct it or leave it empty")
            .at(sheet.place(row, to));
      }
    }
    return ends;
  }

  private double[] sinceMidnight(String column) {
    return each(
        column,
        cell -> {
          double seconds = Lengths.seconds(cell, 60);
          if (Double.isNaN(seconds)) {
            throw new BadInputException(
                quote(cell) + " is not a time of day; correct it or leave it empty");
          }
          return seconds;
        });
  }

  /** Seconds since the epoch. */
  private double[] times(String column) {
    Times times = new Times(conventions.dates());
    sheet.cells(column).stream().filter(cell -> !CellKind.isMissing(cell)).forEach(times::see);
    times.settle(warnings);
    return each(column, cell -> Event.seconds(Event.micros(times.parse(cell).in(zone))));
  }

  List<Feature> clock(String column) {
    double[] times = times(column);
    Function<ToDoubleFunction<ZonedDateTime>, double[]> part =
        reader ->
            Arrays.stream(times)
                .map(
                    time ->
                        Double.isNaN(time)
                            ? time
                            : reader.applyAsDouble(Event.instant(Event.micros(time)).atZone(zone)))
                .toArray();
    return List.of(
        new Feature(
            Predictor.numeric(column + " (hour)"),
            part.apply(time -> time.toLocalTime().toSecondOfDay() / 3600.0)),
        new Feature(
            new Predictor(
                column + " (weekday)", List.of("mon", "tue", "wed", "thu", "fri", "sat", "sun")),
            part.apply(time -> time.getDayOfWeek().getValue() - 1)));
  }

  private Feature category(String column, List<String> filled) {
    Map<String, Long> counts =
        filled.stream()
            .collect(Collectors.groupingBy(cell -> cell, TreeMap::new, Collectors.counting()));
    warnOfLikeSpellings(column, counts.keySet());
    boolean pooled = counts.size() > Predictor.MOST_LEVELS;
    List<String> levels =
        new ArrayList<>(
            counts.keySet().stream()
                .sorted(Comparator.comparing(counts::get, Comparator.reverseOrder()))
                .limit(Predictor.MOST_LEVELS - (pooled ? 1 : 0))
                .sorted()
                .toList());
    if (pooled) {
      warnings.accept(
          "the column "
              + quote(column)
              + " has "
              + counts.size()
              + " values; all but the "
              + levels.size()
              + " most frequent count as "
              + OTHER);
      levels.add(OTHER);
    }
    return new Feature(
        new Predictor(column, levels),
        each(column, cell -> levels.contains(cell) ? levels.indexOf(cell) : levels.size() - 1));
  }

  /** They are not merged, since codes like "a" and "A" may well differ. */
  private void warnOfLikeSpellings(String column, Set<String> values) {
    Map<String, String> spellings = new HashMap<>();
    for (String value : values) {
      String like =
          spellings.put(
              Normalizer.normalize(value, Normalizer.Form.NFKC)
                  .toLowerCase(Locale.ROOT)
                  .replaceFirst("\\.$", ""),
              value);
      if (like != null) {
        warnings.accept(
            "in the column "
                + quote(column)
                + ", "
                + quote(like)
                + " and "
                + quote(value)
                + " count as two values; if they are one, spell them alike");
        return;
      }
    }
  }

  private double[] each(String column, ToDoubleFunction<String> reader) {
    List<String> cells = sheet.cells(column);
    return IntStream.range(0, cells.size())
        .mapToDouble(
            row -> {
              try {
                return CellKind.isMissing(cells.get(row))
                    ? Double.NaN
                    : reader.applyAsDouble(cells.get(row));
              } catch (BadInputException e) {
                throw e.at(sheet.place(row, column));
              }
            })
        .toArray();
  }
}
