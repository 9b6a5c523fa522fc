package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;

/**
 * Adds up the parts of one sensor, such as a counter on each server. They need not report at the
 * same instant: a round ends when all have, or when one reports again.
 */
final class SensorAggregator {

  /** A part that has missed so many rounds is forgotten. */
  private static final int PATIENCE = 3;

  /** {@code missed} is -1 once it has reported in this round. */
  private record Part(double shown, int missed) {}

  private final Map<String, Part> parts = new TreeMap<>();

  /** Counted and not yet passed on; fractions wait here until they make one. */
  private double count;

  private boolean reset;
  private long rounds;

  SensorAggregator() {}

  SensorAggregator(SensorAggregator other) {
    parts.putAll(other.parts);
    count = other.count;
    reset = other.reset;
    rounds = other.rounds;
  }

  SensorAggregator(Saved saved) {
    saved
        .parts("parts")
        .forEach(
            part ->
                parts.put(
                    part.text("name"), new Part(part.number("shown"), part.integer("missed"))));
    count = saved.number("count");
    reset = saved.flag("reset");
    rounds = saved.whole("rounds");
  }

  /**
   * Takes the values of an instant. If they end a round, it returns the level, or the count since
   * the last round, or -1 after a reset.
   *
   * @param soon whether the last round has only just ended
   */
  OptionalDouble take(Map<String, Double> values, boolean counts, boolean running, boolean soon) {
    boolean again = false;
    // Parts that the last round did not wait for belong to it still.
    boolean late =
        soon
            && parts.values().stream().noneMatch(part -> part.missed < 0)
            && values.keySet().stream()
                .map(parts::get)
                .allMatch(part -> part == null || part.missed > 0);
    for (Map.Entry<String, Double> value : values.entrySet()) {
      Part before = parts.put(value.getKey(), new Part(value.getValue(), late ? 0 : -1));
      again |= before != null && before.missed < 0;
      if (counts && running && before != null) {
        reset |= value.getValue() < before.shown;
        count += Math.max(0, value.getValue() - before.shown);
      } else if (counts && !running && !(late && rounds == 1)) {
        count += value.getValue();
      }
    }
    if (late || (!again && parts.values().stream().anyMatch(part -> part.missed == 0))) {
      return OptionalDouble.empty();
    }
    rounds++;
    parts.replaceAll((name, part) -> new Part(part.shown, part.missed + 1));
    parts.values().removeIf(part -> part.missed > PATIENCE);
    double whole =
        Math.max(
            0, Math.rint(counts ? count : parts.values().stream().mapToDouble(Part::shown).sum()));
    count -= counts ? whole : 0;
    double result = reset ? -1 : whole;
    reset = false;
    return OptionalDouble.of(result);
  }

  Saved save() {
    return new Saved()
        .putAll(
            "parts",
            parts.entrySet(),
            each ->
                new Saved()
                    .put("name", each.getKey())
                    .put("shown", each.getValue().shown)
                    .put("missed", each.getValue().missed))
        .put("count", count)
        .put("reset", reset)
        .put("rounds", rounds);
  }
}
