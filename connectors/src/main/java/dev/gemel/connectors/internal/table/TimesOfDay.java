package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.model.BadInputException;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times such as 14:30:00, whose date stands in another column. */
public final class TimesOfDay {
  private static final Pattern TIME =
      Pattern.compile("\\d\\d?:\\d\\d(?::\\d\\d(?:[.,]\\d+)?)?(?: ?[AaPp][Mm])?");
  private static final Pattern MIDNIGHT = Pattern.compile("[T ]00:00(:00)?$");
  private static final Pattern PACKED = Pattern.compile("(\\d\\d)?(\\d\\d)(\\d\\d)(\\d\\d)");
  private static final double DAY = 86_400;

  private TimesOfDay() {}

  public static boolean is(String cell) {
    return TIME.matcher(cell).matches();
  }

  /**
   * The cell with its date, if it is a time of day. The date may also be YYMMDD or YYYYMMDD, or a
   * spreadsheet's midnight.
   */
  public static String on(String date, String cell) {
    return !is(cell) || CellKind.isMissing(date)
        ? cell
        : unpacked(withoutMidnight(date)) + " " + cell;
  }

  private static String withoutMidnight(String date) {
    return MIDNIGHT.matcher(date).replaceFirst("");
  }

  private static String unpacked(String date) {
    Matcher parts = PACKED.matcher(date);
    if (!parts.matches()) {
      return date;
    }
    String century = requireNonNullElse(parts.group(1), date.charAt(0) >= '7' ? "19" : "20");
    return century + parts.group(2) + "-" + parts.group(3) + "-" + parts.group(4);
  }

  /**
   * In seconds. A time that lies over half a day before the one that it follows is of the next day.
   */
  public static double after(double before, double time) {
    return time < before - DAY / 2 ? time + DAY : time;
  }

  /** Whether most of a column's first cells are such times. */
  public static boolean fill(List<String> cells) {
    List<String> first = firstValues(cells);
    return 2 * first.stream().filter(TimesOfDay::is).count() > first.size();
  }

  /**
   * The one column that holds bare dates, if there is any and {@code times} needs it.
   *
   * @throws BadInputException if there are several
   */
  public static Optional<String> dateColumn(
      String times,
      Collection<String> columns,
      Function<String, List<String>> cells,
      Consumer<String> warnings) {
    if (!fill(cells.apply(times))) {
      return Optional.empty();
    }
    List<String> found =
        columns.stream().filter(column -> areDates(firstValues(cells.apply(column)))).toList();
    if (found.size() > 1) {
      throw new BadInputException(
          "the times have no date, and both "
              + quote(found.get(0))
              + " and "
              + quote(found.get(1))
              + " could give it; choose with --date");
    }
    found.forEach(
        column ->
            warnings.accept(
                "the times take their date from "
                    + quote(column)
                    + "; --date names another column"));
    return found.stream().findFirst();
  }

  private static boolean areDates(List<String> cells) {
    return 2
            * cells.stream()
                .filter(cell -> Timestamp.isDate(cell) && !withoutMidnight(cell).contains(":"))
                .count()
        > cells.size();
  }

  private static List<String> firstValues(List<String> cells) {
    return cells.stream().filter(cell -> !CellKind.isMissing(cell)).limit(200).toList();
  }
}
