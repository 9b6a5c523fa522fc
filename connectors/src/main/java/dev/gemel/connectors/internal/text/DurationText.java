package dev.gemel.connectors.internal.text;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.twin.model.BadInputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as text, such as {@code 90s}, {@code 1.5h} or {@code 1h30m}. */
public final class DurationText {
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,3})?";
  private static final Pattern PART =
      Pattern.compile("\\G(" + NUMBER + ")\\h*(ms|s|m|h|d)(?![a-z])\\h*");
  private static final Map<String, Double> SECONDS =
      Map.of("ms", 1e-3, "s", 1.0, "m", 60.0, "h", 3600.0, "d", 86_400.0);

  /** About thirty thousand years. */
  private static final double MAX_SECONDS = 1e12;

  private DurationText() {}

  /** The seconds that a text stands for. Only 0 needs no unit. */
  public static double parse(String written) {
    String text = TextFile.trim(written);
    if (text.length() > 60) {
      throw new BadInputException(quote(text) + " is too long for a duration; write it like 90s");
    }
    if (text.matches(NUMBER)) {
      if (Double.parseDouble(text) == 0) {
        return 0;
      }
      throw new BadInputException(
          "the duration "
              + text
              + " has no unit; write "
              + text
              + "s or "
              + text
              + "m (the units are ms, s, m, h, d)");
    }
    Matcher part = PART.matcher(text);
    double seconds = 0;
    int end = 0;
    while (part.find()) {
      seconds += Double.parseDouble(part.group(1)) * requireNonNull(SECONDS.get(part.group(2)));
      end = part.end();
    }
    if (end == 0 || end < text.length()) {
      throw new BadInputException(
          quote(text)
              + (text.startsWith("-") ? " is negative" : " is not a duration")
              + "; write a number from 0 up with a unit (ms, s, m, h, d), like 90s or 1.5h");
    }
    if (seconds > MAX_SECONDS) {
      throw new BadInputException(
          "the duration " + text + " is above the limit of 1e12s; use a shorter one");
    }
    return seconds;
  }

  /** Three figures, in the unit that suits. */
  public static String format(double seconds) {
    String unit =
        seconds >= 2 * 86_400
            ? "d"
            : seconds >= 3600
                ? "h"
                : seconds >= 600 ? "m" : seconds >= 1 || seconds == 0 ? "s" : "ms";
    return figures(seconds / requireNonNull(SECONDS.get(unit))) + unit;
  }

  /** A number to three figures, though with all the digits of a whole part below a billion. */
  public static String figures(double value) {
    if (!(Math.abs(value) < 1e9) || (value != 0 && Math.abs(value) < 1e-4)) {
      return String.format(Locale.ROOT, "%.1e", value);
    }
    return Math.abs(value) >= 100
        ? Long.toString(Math.round(value))
        : BigDecimal.valueOf(value).round(new MathContext(3)).stripTrailingZeros().toPlainString();
  }
}
