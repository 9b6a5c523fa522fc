package dev.gemel.connectors.internal.table;

import dev.gemel.connectors.internal.text.DurationText;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Lengths of time in cells: 0:03:05, 2 days 01:00:00, 2-01:00:00, PT3M5S, 90s, 3 min 5 sec. A time
 * of day, as 2:30 PM, is the length since midnight.
 */
public final class Lengths {
  private static final Pattern CLOCK =
      Pattern.compile(
          "(?:(\\d{1,6})(?: days?,?"
              + " |[-.](?=\\d\\d:\\d\\d:)))?(\\d{1,7}):([0-5]\\d(?:[.,]\\d{1,12})?)(?::([0-5]\\d(?:[.,]\\d{1,12})?))?");
  private static final Pattern PART =
      Pattern.compile("\\G(\\d{1,15}(?:[.,]\\d{1,20})?)\\h*([a-z]{1,12})\\.?,?\\h*");
  private static final Pattern HALF_DAY =
      Pattern.compile("(?i)(0?[1-9]|1[0-2]):([0-5]\\d)(?::([0-5]\\d))?\\h*([ap])\\.?m\\.?");
  private static final Map<String, String> UNITS = new HashMap<>();

  static {
    Stream.of(
            "ms msec millis millisecond milliseconds",
            "s sec secs second seconds",
            "m min mins minute minutes",
            "h hr hrs hour hours",
            "d day days")
        .map(line -> line.split(" ", -1))
        .forEach(words -> Stream.of(words).forEach(word -> UNITS.put(word, words[0])));
  }

  private Lengths() {}

  /** Which of ms, s, m, h and d a word stands for. */
  public static Optional<String> unit(String word) {
    return Optional.ofNullable(UNITS.get(word.toLowerCase(Locale.ROOT)));
  }

  public static boolean isLength(String text) {
    return !Double.isNaN(seconds(text, 1));
  }

  /** Whether it is like 3:05, which may be minutes and seconds or hours and minutes. */
  public static boolean hasTwoFields(String text) {
    Matcher clock = CLOCK.matcher(text.startsWith("-") ? text.substring(1) : text);
    return clock.matches() && clock.group(4) == null && clock.group(3).length() == 2;
  }

  /**
   * NaN if the text is no length of time.
   *
   * @param lastField the seconds that 1 stands for after the colon of a text with two fields
   */
  public static double seconds(String text, double lastField) {
    if (text.length() > 60 || text.length() < 2) {
      return Double.NaN;
    }
    if (text.startsWith("-")) {
      return -seconds(text.substring(1), lastField);
    }
    Matcher clock = CLOCK.matcher(text);
    if (clock.matches()) {
      double two = 60 * number(clock.group(2)) + number(clock.group(3));
      return 86_400 * number(clock.group(1))
          + (clock.group(4) != null
              ? 60 * two + number(clock.group(4))
              : clock.group(3).length() == 2 ? two * lastField : two);
    }
    Matcher time = HALF_DAY.matcher(text);
    if (time.matches()) {
      double hour = number(time.group(1)) % 12 + (time.group(4).equalsIgnoreCase("p") ? 12 : 0);
      return 3600 * hour + 60 * number(time.group(2)) + number(time.group(3));
    }
    String words = text.toLowerCase(Locale.ROOT).replaceFirst("^p(\\d+d)?t", "$1");
    Matcher part = PART.matcher(words);
    double seconds = 0;
    int end = 0;
    while (part.find() && UNITS.containsKey(part.group(2))) {
      seconds += number(part.group(1)) * DurationText.parse("1" + UNITS.get(part.group(2)));
      end = part.end();
    }
    return end > 0 && end == words.length() ? seconds : Double.NaN;
  }

  private static double number(@Nullable String digits) {
    return digits == null ? 0 : Double.parseDouble(digits.replace(',', '.'));
  }
}
