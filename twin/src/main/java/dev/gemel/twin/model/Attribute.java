package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.random.RandomStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.function.DoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A number or a category that entities carry. Both are held as numbers, with NaN for unknown. */
@Internal
public record Attribute(String name, boolean category) {
  private static final Pattern NUMBER =
      Pattern.compile("[-+]?(?:\\d{1,30}\\.?\\d{0,30}|\\.\\d{1,30})(?:[eE][-+]?\\d{1,2})?");
  private static final Pattern WHOLE = Pattern.compile("-?\\d+\\.0+");

  /** The number that stands for a category's value. Codes are stored, so this must never change. */
  public static double code(String label) {
    // Spreadsheets and data frames write the category 1 as 1.0.
    String text =
        label.endsWith("0") && WHOLE.matcher(label).matches()
            ? label.substring(0, label.indexOf('.'))
            : label;
    long hash = 0;
    for (int i = 0; i < text.length(); i++) {
      hash = RandomStream.derive(hash, text.charAt(i));
    }
    return (double) (hash >>> 12);
  }

  /** NaN for a text that is absent, or is no number where one is needed. */
  public double parse(@Nullable String text) {
    if (text == null || text.isEmpty()) {
      return Double.NaN;
    }
    return category
        ? code(text)
        : NUMBER.matcher(text).matches() ? Double.parseDouble(text) : Double.NaN;
  }

  /** A known value, as an event or a log gives it. */
  String format(double value, DoubleFunction<String> labels) {
    return category
        ? labels.apply(value)
        : new BigDecimal(value, MathContext.DECIMAL64).stripTrailingZeros().toPlainString();
  }

  /** The one of these labels that has this code, or else a text for the code itself. */
  public static String label(double code, Stream<String> labels) {
    return labels
        .filter(label -> code(label) == code)
        .findFirst()
        .orElseGet(() -> "#" + Long.toHexString((long) code));
  }
}
