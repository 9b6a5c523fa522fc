package dev.gemel.connectors.internal.text;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Rewrites the usual spellings of a date to put its year, month and day in that order. */
final class DateSpellings {
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final String WEEKDAY = "(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?";
  private static final String MONTH = "(?<month>" + String.join("|", MONTHS) + ")[a-z]*\\.?";
  private static final String DAY = "(?<day>\\d\\d?)(?:st|nd|rd|th|\\.)?";
  private static final String YEAR = "(?<year>\\d{4}|\\d\\d)";
  private static final String REST = "(?:(?:,?\\h+(?:at )?|[:t])(?<rest>\\d.*))?";

  private static final List<Pattern> CERTAIN =
      Stream.of(
              "(?<day>\\d\\d?)\\. ?(?<month>\\d\\d?)\\. ?" + YEAR + REST,
              WEEKDAY + DAY + "[ /-]" + MONTH + ",?[ /-]" + YEAR + REST,
              WEEKDAY
                  + MONTH
                  + " +"
                  + DAY
                  + " (?<rest>\\d\\d?:\\d\\d:\\d\\d(?: utc| gmt)?) "
                  + YEAR,
              WEEKDAY + MONTH + "[ /-]" + DAY + ",?[ /-]" + YEAR + REST)
          .map(regex -> Pattern.compile(regex, Pattern.CASE_INSENSITIVE))
          .toList();

  /** Read as if the day came first. */
  private static final Pattern EITHER =
      Pattern.compile(
          "(?<day>\\d\\d?)[-/](?<month>\\d\\d?)[-/]" + YEAR + REST, Pattern.CASE_INSENSITIVE);

  private static final Pattern COMPACT =
      Pattern.compile(
          "((?:19|20)\\d\\d)([01]\\d)([0-3]\\d)[T"
              + " _]?([0-2]\\d):?([0-5]\\d)(?::?(\\d\\d))?(\\D.*)?");

  private DateSpellings() {}

  /**
   * Empty if the text has none of these spellings.
   *
   * @throws BadInputException if its day cannot be told from its month
   */
  static Optional<String> yearFirst(String text, Timestamp.First first) {
    Matcher either = EITHER.matcher(text);
    if (either.matches()) {
      if (first == Timestamp.First.UNKNOWN
          && !either
              .group("day")
              .replaceFirst("^0", "")
              .equals(either.group("month").replaceFirst("^0", ""))) {
        throw new BadInputException(
            quote(text)
                + " is in a form that could have the day or the month first; write it like"
                + " 2026-03-01T14:30:00, or as seconds since 1970");
      }
      return Optional.of(
          first == Timestamp.First.MONTH
              ? joined(either, "day", "month")
              : joined(either, "month", "day"));
    }
    Matcher compact = COMPACT.matcher(text);
    if (compact.matches()) {
      return Optional.of(
          compact.replaceFirst(
              compact.group(6) == null ? "$1-$2-$3T$4:$5$7" : "$1-$2-$3T$4:$5:$6$7"));
    }
    return CERTAIN.stream()
        .map(pattern -> pattern.matcher(text))
        .filter(Matcher::matches)
        .findFirst()
        .map(date -> joined(date, "month", "day"));
  }

  /** A year of two digits lies from 1970 to 2069. */
  private static String joined(Matcher date, String monthGroup, String dayGroup) {
    int year = Integer.parseInt(date.group("year"));
    String month = date.group(monthGroup).toLowerCase(Locale.ROOT);
    return (year < 70 ? year + 2000 : year < 100 ? year + 1900 : year)
        + "-"
        + (MONTHS.contains(month) ? String.valueOf(MONTHS.indexOf(month) + 1) : month)
        + "-"
        + date.group(dayGroup)
        + (date.group("rest") == null ? "" : " " + date.group("rest"));
  }
}
