package dev.gemel.connectors.internal.table;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.model.BadInputException;
import java.util.DoubleSummaryStatistics;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the times of one file, whose cells together tell whether the day or the month comes first,
 * and whether a number counts seconds or a spreadsheet's days. Show it cells until it is settled.
 */
public final class Times {
  private static final Pattern EITHER_FIRST = Pattern.compile("(\\d\\d?)[-/](\\d\\d?)[-/]\\d\\d");
  private static final Pattern DAY_NUMBER = Pattern.compile("[2-6]\\d{4}(?:[.,](\\d{1,20}))?");

  /** The day number of 1970-01-01. */
  private static final int EPOCH_DAY = 25_569;

  /** How dates are written where that is not plain. */
  public enum Style {
    AUTO,
    /** 03/04/2025 is in April. */
    DMY,
    MDY,
    /** Numbers are days since 1900. */
    EXCEL,
    /** Numbers are seconds since 1970, or smaller units if they are large. */
    EPOCH,
    /** The same, but they count a wall clock's time, as a database's columns without a zone do. */
    LOCAL
  }

  private Style style;
  private @Nullable String doubtful;
  private final DoubleSummaryStatistics days = new DoubleSummaryStatistics();
  private boolean fineFractions;

  public Times(Style style) {
    this.style = style;
  }

  /** Learns from a cell. Returns whether it can be read now, or has to wait for {@link #settle}. */
  public boolean see(String text) {
    if (style != Style.AUTO) {
      return true;
    }
    Matcher date = EITHER_FIRST.matcher(text);
    if (date.lookingAt()) {
      int first = Integer.parseInt(date.group(1));
      int second = Integer.parseInt(date.group(2));
      if ((first > 12) != (second > 12) && Math.max(first, second) <= 31) {
        style = first > 12 ? Style.DMY : Style.MDY;
      } else if (first != second && first <= 12) {
        doubtful = doubtful == null ? text : doubtful;
        return false;
      }
      return true;
    }
    Matcher day = DAY_NUMBER.matcher(text);
    if (day.matches()) {
      days.accept(Double.parseDouble(text.replace(',', '.')));
      fineFractions |= day.group(1) != null && day.group(1).length() > 3;
      return false;
    }
    style = doubtful == null && Numbers.isNumber(text) ? Style.EPOCH : style;
    return true;
  }

  /** Whether no cell has to wait any longer. */
  public boolean isSettled() {
    return style != Style.AUTO || (doubtful == null && days.getCount() == 0);
  }

  /**
   * Decides after the last cell. Numbers that all lie within ten years of days, in the years 1954
   * to 2091, are a spreadsheet's if they have fractions finer than a millisecond would need.
   *
   * @throws BadInputException if no date tells the day from the month
   */
  public void settle(Consumer<String> warnings) {
    if (isSettled()) {
      return;
    }
    if (doubtful != null) {
      throw new BadInputException(
          quote(doubtful)
              + " could have the day or the month first, and no other date in the file tells; say"
              + " which with --dates dmy or --dates mdy");
    }
    boolean close = days.getMax() - days.getMin() < 3660;
    style = close && fineFractions ? Style.EXCEL : Style.EPOCH;
    if (close) {
      warnings.accept(
          "times like "
              + days.getMin()
              + (fineFractions
                  ? " are read as a spreadsheet's dates; if they are seconds, say --dates epoch"
                  : " are read as seconds; if they are a spreadsheet's dates, say --dates excel"));
    }
  }

  public Timestamp parse(String text) {
    if (style == Style.EXCEL && text.matches("\\d{1,6}(?:[.,]\\d{1,20})?")) {
      // With fewer than 8 decimals, a day number is too coarse to tell milliseconds.
      return ofDayNumber(Double.parseDouble(text.replace(',', '.')), text.length() < 14 ? 1000 : 1);
    }
    if (style == Style.LOCAL && Numbers.isNumber(text)) {
      return new Timestamp(Timestamp.parse(text).micros(), true);
    }
    return Timestamp.parse(
        text,
        style == Style.DMY
            ? Timestamp.First.DAY
            : style == Style.MDY ? Timestamp.First.MONTH : Timestamp.First.UNKNOWN);
  }

  /** A spreadsheet's date, rounded to so many milliseconds. */
  static Timestamp ofDayNumber(double number, long millis) {
    return new Timestamp(
        Math.round((number - EPOCH_DAY) * 86_400_000 / millis) * millis * 1000, true);
  }

  /** Whether numbers have turned out to be seconds. */
  public boolean countsSeconds() {
    return style == Style.EPOCH;
  }
}
