package dev.gemel.connectors.text;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A time as it was written.
 *
 * @param micros since the epoch; for a local time, as if its zone were UTC
 * @param local whether it had no offset, and so depends on a zone
 */
public record Timestamp(long micros, boolean local) {
  private static final Pattern EPOCH =
      Pattern.compile("-?\\d{1,19}(?:[.,]\\d{1,30})?(?:[eE]\\+?\\d{1,2})?");
  private static final Pattern DATE_TIME =
      Pattern.compile(
          "(?:(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)|(\\d\\d?)\\.(\\d\\d?)\\.(\\d{4}))"
              + "(?:(?:[Tt]|\\h+)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,12}))?)?(?:\\h*([AaPp])[Mm])?"
              + "\\h*([Zz]|UTC|GMT|[-+]\\d\\d(?::?\\d\\d)?)?(?:\\[[\\w/+-]+])?)?");
  private static final Pattern DAY_OR_MONTH_FIRST =
      Pattern.compile("\\d\\d?[-/]\\d\\d?[-/]\\d\\d.*");
  private static final List<String> MONTHS =
      List.of("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec");
  private static final Pattern NAMED_MONTH =
      Pattern.compile("(?i)(\\d\\d?)[ -](" + String.join("|", MONTHS) + ")[a-z]*[ -](\\d{4})(.*)");
  private static final Pattern BASIC =
      Pattern.compile("(\\d{4})(\\d\\d)(\\d\\d)T(\\d\\d)(\\d\\d)(\\d\\d.*)");

  /**
   * The year 2200, in microseconds. A number beyond it is more likely a date without its dashes.
   */
  private static final double END_OF_TIME = 7.2581184e15;

  /** Reads ISO 8601 and its common spellings, or an epoch number whose size tells its unit. */
  public static Timestamp parse(String text) {
    try {
      Matcher time = DATE_TIME.matcher(text);
      if (time.matches()) {
        return of(time);
      }
      if (EPOCH.matcher(text).matches()) {
        return ofEpoch(new BigDecimal(text.replace(',', '.')));
      }
      Matcher basic = BASIC.matcher(text);
      if (basic.matches()) {
        return parse(basic.replaceFirst("$1-$2-$3T$4:$5:$6"));
      }
      Matcher named = NAMED_MONTH.matcher(text);
      if (named.matches()) {
        return parse(
            named.group(3)
                + "-"
                + (MONTHS.indexOf(named.group(2).toLowerCase(Locale.ROOT)) + 1)
                + "-"
                + named.group(1)
                + named.group(4));
      }
    } catch (DateTimeException e) {
      throw new BadInputException(
          "the time " + quote(text) + " does not exist; write it like 2026-03-01T14:30:00");
    }
    String why =
        DAY_OR_MONTH_FIRST.matcher(text).matches()
            ? " could have the day or the month first"
            : " is not a time";
    throw new BadInputException(
        quote(text) + why + "; write it like 2026-03-01T14:30:00, or as seconds since 1970");
  }

  /** The instant meant in a zone; of two, the earlier. */
  public Instant in(ZoneId zone) {
    return local ? wallClock().atZone(zone).toInstant() : Event.instant(micros);
  }

  /** ISO 8601, with an offset only if it had one. */
  public String iso() {
    String utc = Event.instant(micros).toString();
    return local ? utc.substring(0, utc.length() - 1) : utc;
  }

  LocalDateTime wallClock() {
    return LocalDateTime.ofInstant(Event.instant(micros), ZoneOffset.UTC);
  }

  private static Timestamp of(Matcher time) {
    LocalDate date =
        time.group(1) != null
            ? LocalDate.of(number(time, 1), number(time, 2), number(time, 3))
            : LocalDate.of(number(time, 6), number(time, 5), number(time, 4));
    int hour = number(time, 7);
    if (time.group(11) != null) {
      hour = hour > 12 ? -1 : hour % 12 + (time.group(11).equalsIgnoreCase("p") ? 12 : 0);
    }
    int minute = number(time, 8);
    int second = number(time, 9);
    boolean endOfDay = hour == 24 && minute == 0 && second == 0;
    long seconds =
        86_400 * date.toEpochDay()
            + (endOfDay ? 86_400 : LocalTime.of(hour, minute, second).toSecondOfDay());
    String offset = time.group(12);
    if (offset != null && !Character.isLetter(offset.charAt(0))) {
      seconds -= ZoneOffset.of(offset).getTotalSeconds();
    }
    long fraction =
        time.group(10) == null ? 0 : Long.parseLong((time.group(10) + "00000").substring(0, 6));
    return new Timestamp(seconds * 1_000_000 + fraction, offset == null);
  }

  /** Seconds below 1e11; above that milliseconds, microseconds and nanoseconds in turn. */
  private static Timestamp ofEpoch(BigDecimal number) {
    double size = Math.abs(number.doubleValue());
    BigDecimal micros =
        number.movePointRight(size < 1e11 ? 6 : size < 1e14 ? 3 : size < 1e17 ? 0 : -3);
    if (Math.abs(micros.doubleValue()) >= END_OF_TIME) {
      throw new BadInputException(
          "the number "
              + quote(number.toString())
              + " is no time since 1970 that Gemel can place; write it like 2026-03-01T14:30:00");
    }
    return new Timestamp(micros.setScale(0, RoundingMode.HALF_EVEN).longValue(), false);
  }

  private static int number(Matcher time, int group) {
    return time.group(group) == null ? 0 : Integer.parseInt(time.group(group));
  }
}
