package dev.gemel.connectors.internal.text;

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
          "(\\d{4})[-/.](\\d\\d?)[-/.](\\d\\d?)"
              + "(?:(?:[Tt]|\\h+)(\\d\\d?):(\\d\\d)(?::(\\d\\d)(?:[.,](\\d{1,12}))?)?(?:\\h*([AaPp])\\.?[Mm]\\.?)?\\h*([Zz]|UTC|[A-Z]{2,4}T|[-+]\\d\\d(?::?\\d\\d)?(?:"
              + " [A-Z]{3,5}| [-+]\\d{2,4})?)?(?:\\[([\\w/+-]+)])?)?");

  /**
   * The year 2200, in microseconds. A number beyond it is more likely a date without its dashes.
   */
  private static final double END_OF_TIME = 7.2581184e15;

  /** What comes first in a date like 03/04/2025. */
  public enum First {
    DAY,
    MONTH,
    UNKNOWN
  }

  /** Reads ISO 8601, the other usual spellings, or an epoch number whose size tells its unit. */
  public static Timestamp parse(String text) {
    return parse(text, First.UNKNOWN);
  }

  public static Timestamp parse(String text, First first) {
    Timestamp plain = PlainTime.parse(text);
    return plain != null ? plain : spelled(text, first);
  }

  static Timestamp spelled(String text, First first) {
    try {
      Matcher time = DATE_TIME.matcher(text);
      if (time.matches() || time.reset(DateSpellings.yearFirst(text, first).orElse("")).matches()) {
        return of(time);
      }
    } catch (DateTimeException e) {
      throw new BadInputException(
          "the time "
              + quote(text)
              + " does not exist"
              + (first == First.UNKNOWN
                  ? ""
                  : " with the "
                      + first.name().toLowerCase(Locale.ROOT)
                      + " first, as the file has it")
              + "; write it like 2026-03-01T14:30:00");
    }
    if (EPOCH.matcher(text).matches()) {
      return ofEpoch(new BigDecimal(text.replace(',', '.')));
    }
    throw new BadInputException(
        quote(text)
            + " is not a time; write it like 2026-03-01T14:30:00, or as seconds since 1970");
  }

  /** Whether the text is spelled like a date, with or without a time. */
  public static boolean isDate(String text) {
    return text.length() < 80
        && (DATE_TIME.matcher(text).matches()
            || DateSpellings.yearFirst(text, First.DAY).isPresent());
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
    LocalDate date = LocalDate.of(number(time, 1), number(time, 2), number(time, 3));
    int hour = number(time, 4);
    if (time.group(8) != null) {
      hour = hour > 12 ? -1 : hour % 12 + (time.group(8).equalsIgnoreCase("p") ? 12 : 0);
    }
    int minute = number(time, 5);
    int second = number(time, 6);
    boolean leap = second == 60 && minute % 15 == 14;
    boolean endOfDay = hour == 24 && minute == 0 && second == 0;
    long seconds =
        86_400 * date.toEpochDay()
            + (endOfDay
                ? 86_400
                : LocalTime.of(hour, minute, leap ? 59 : second).toSecondOfDay() + (leap ? 1 : 0));
    ZoneOffset offset =
        time.group(9) != null
            ? offset(time.group(9).split(" ", 2)[0])
            : time.group(10) != null
                ? LocalDateTime.ofEpochSecond(seconds, 0, ZoneOffset.UTC)
                    .atZone(ZoneId.of(time.group(10)))
                    .getOffset()
                : null;
    seconds -= offset == null ? 0 : offset.getTotalSeconds();
    long fraction =
        time.group(7) == null ? 0 : Long.parseLong((time.group(7) + "00000").substring(0, 6));
    return new Timestamp(seconds * 1_000_000 + fraction, offset == null);
  }

  private static ZoneOffset offset(String text) {
    if (!Character.isLetter(text.charAt(0))) {
      return ZoneOffset.of(text);
    }
    if (text.endsWith("T") && !text.equals("GMT")) {
      throw new BadInputException(
          "the zone "
              + quote(text)
              + " is an abbreviation, and zones share those; write an offset like -05:00 in its"
              + " place");
    }
    return ZoneOffset.UTC;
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
