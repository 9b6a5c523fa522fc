package dev.gemel.connectors.internal.decode;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.twin.model.SensorNames;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A column of a table that has one for each sensor.
 *
 * @param station empty if the row names it
 * @param sensor or {@link #STATE}
 */
public record SensorColumn(String column, String station, String sensor) {
  public static final String STATE = "state";

  private static final Pattern LAST_WORD = Pattern.compile("(?:(.*?)[._ /:-]+)?([^._ /:-]+)");

  /** What other tools call each sensor. */
  private static final Map<String, String> ALIASES =
      Map.of(
          SensorNames.COMPLETED,
          "items parts pieces count counter produced made output done finished out exits"
              + " departures",
          SensorNames.ARRIVALS,
          "in entries offered incoming arrived",
          SensorNames.PRESENT,
          "level occupancy occupied wip inflight",
          SensorNames.WAITING,
          "queue queued buffer backlog",
          SensorNames.SCRAPPED,
          "scrap rejects rejected defects bad",
          SensorNames.GOOD,
          "ok",
          SensorNames.BUSY,
          "utilization utilisation",
          STATE,
          "status execution");

  /** What a column such as {@code Filler count} probably is. Any other is taken for a signal. */
  static SensorColumn guessed(String column) {
    String name = TextFile.clean(column);
    Matcher parts = LAST_WORD.matcher(name);
    String last = parts.matches() ? parts.group(2).toLowerCase(Locale.ROOT) : "";
    return ALIASES.entrySet().stream()
        .filter(
            known ->
                known.getKey().equals(last)
                    || List.of(known.getValue().split(" ", -1)).contains(last))
        .map(
            known ->
                new SensorColumn(column, requireNonNullElse(parts.group(1), ""), known.getKey()))
        .findFirst()
        .orElseGet(() -> new SensorColumn(column, "", name));
  }

  /**
   * Whether it is a state or one of the sensors that every station can have, or the row names it.
   */
  public boolean isBuiltIn() {
    return sensor.isEmpty() || sensor.equals(STATE) || SensorNames.ALL.contains(sensor);
  }

  /** From a sensor's name, which may follow its station's and a dot. */
  public static SensorColumn of(String column, String meaning) {
    int dot = meaning.lastIndexOf('.');
    return new SensorColumn(
        column, meaning.substring(0, Math.max(0, dot)), meaning.substring(dot + 1));
  }

  /** What a column stands for by its own name, given the signals that the model knows. */
  static Optional<SensorColumn> named(String column, Set<String> signals) {
    String name = TextFile.clean(column);
    if (signals.contains(name)) {
      return Optional.of(new SensorColumn(column, "", name));
    }
    SensorColumn parts = of(column, name);
    String lower = parts.sensor.toLowerCase(Locale.ROOT);
    return signals.contains(parts.sensor)
        ? Optional.of(parts)
        : Optional.of(new SensorColumn(column, parts.station, lower))
            .filter(it -> SensorNames.ALL.contains(lower) || lower.equals(STATE));
  }
}
