package dev.gemel.connectors.internal.decode;

import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.text.DurationText;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The units of the columns that hold times and lengths as plain numbers. */
final class ColumnUnits {
  private static final Pattern LAST_WORD = Pattern.compile(".*[^a-z]([a-z]+)\\W*");

  private ColumnUnits() {}

  /**
   * A column's name may end in its unit, as {@code wait_min} does. Numbers of days may be dates.
   */
  static Map<Field, Double> of(MappingRules rules, Function<Field, String> columnOf) {
    Map<Field, Double> units = new EnumMap<>(Field.class);
    for (Field field : Field.values()) {
      Matcher word =
          LAST_WORD.matcher(
              columnOf
                  .apply(field)
                  .replaceAll("(?<=[a-z])(?=[A-Z])", " ")
                  .toLowerCase(Locale.ROOT));
      Optional<String> named =
          word.matches()
              ? Lengths.unit(word.group(1)).filter(unit -> field.isLength() || !unit.equals("d"))
              : Optional.empty();
      if ((field.isTime() || field.isLength())
          && (named.isPresent() || !Double.isNaN(rules.unit()))) {
        units.put(
            field,
            Double.isNaN(rules.unit())
                ? DurationText.parse("1" + named.orElseThrow())
                : rules.unit());
      }
    }
    return units;
  }
}
