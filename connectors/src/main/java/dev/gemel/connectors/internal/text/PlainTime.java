package dev.gemel.connectors.internal.text;

import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times that programs write, RFC 3339 and epoch numbers, far faster than the patterns of
 * {@link Timestamp} would. All else, and every fault, is left to those.
 */
final class PlainTime {
  private static final int SECONDS_END = "2026-03-01T14:30:00".length();
  private static final int OFFSET = "+01:00".length();
  private static final int MICRO_DIGITS = 6;
  private static final int MAX_DIGITS = 9;

  private PlainTime() {}

  static @Nullable Timestamp parse(String text) {
    return text.length() < SECONDS_END || text.charAt(4) != '-' ? epoch(text) : dated(text);
  }

  private static @Nullable Timestamp dated(String text) {
    int year = (int) digits(text, 0, 4);
    int month = (int) digits(text, 5, 7);
    int day = (int) digits(text, 8, 10);
    long minutes = minutes(text, 11);
    long second = digits(text, 17, SECONDS_END);
    if (text.charAt(7) != '-'
        || (text.charAt(10) != 'T' && text.charAt(10) != ' ')
        || text.charAt(16) != ':'
        || year < 0
        || month < 1
        || month > 12
        || day < 1
        || day > Month.of(month).length(Year.isLeap(year))
        || minutes < 0
        || second < 0
        || second > 59) {
      return null;
    }
    int end = text.length();
    char sign = text.charAt(end - OFFSET);
    boolean signed = end - OFFSET >= SECONDS_END && (sign == '+' || sign == '-');
    long offset = signed ? minutes(text, end - OFFSET + 1) : 0;
    end -= signed ? OFFSET : text.charAt(end - 1) == 'Z' ? 1 : 0;
    long fraction = fraction(text, SECONDS_END, end, MAX_DIGITS);
    if (fraction < 0 || offset < 0 || offset > 18 * 60) {
      return null;
    }
    minutes +=
        1440 * LocalDate.of(year, month, day).toEpochDay() + (sign == '-' ? offset : -offset);
    return new Timestamp(1_000_000 * (60 * minutes + second) + fraction, end == text.length());
  }

  /** Seconds, or whole milliseconds, of the years 2001 to 2128. */
  private static @Nullable Timestamp epoch(String text) {
    if (text.length() < 10 || text.charAt(0) < '1' || text.charAt(0) > '4') {
      return null;
    }
    long millis = text.length() == 13 ? digits(text, 0, 13) : -1;
    if (millis >= 0) {
      return new Timestamp(1000 * millis, false);
    }
    long seconds = digits(text, 0, 10);
    long fraction = fraction(text, 10, text.length(), MICRO_DIGITS);
    return seconds < 0 || fraction < 0
        ? null
        : new Timestamp(1_000_000 * seconds + fraction, false);
  }

  /** Of a time of day like 14:30; negative if there is none. */
  private static long minutes(String text, int at) {
    long hour = digits(text, at, at + 2);
    long minute = digits(text, at + 3, at + 5);
    return text.charAt(at + 2) != ':' || hour < 0 || hour > 23 || minute < 0 || minute > 59
        ? -1
        : 60 * hour + minute;
  }

  /** The whole microseconds of nothing, or of a point and digits; negative for anything else. */
  private static long fraction(String text, int from, int to, int most) {
    int count = to - from - 1;
    if (count < 1 || count > most || text.charAt(from) != '.') {
      return from == to ? 0 : -1;
    }
    long nanos = digits(text, from + 1, to);
    for (int digit = count; digit < MAX_DIGITS; digit++) {
      nanos *= 10;
    }
    return nanos < 0 ? -1 : nanos / 1000;
  }

  /** Negative unless all are digits. */
  private static long digits(String text, int from, int to) {
    long number = 0;
    for (int i = from; i < to; i++) {
      int digit = text.charAt(i) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      number = 10 * number + digit;
    }
    return number;
  }
}
