package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.KeyedRecords;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Adds up the parts of one sensor, such as a counter on each server. They need not report at the
 * same instant: a round ends when all have, or when one reports again.
 */
final class SensorAggregator extends Stateful<SensorAggregator> {
  /** A part that has missed more rounds is forgotten. */
  private static final int MAX_MISSED = 3;

  /** {@code missed} counts rounds, and is -1 once the part has reported in the current one. */
  private record Part(String name, double shown, int missed) {
    Optional<Part> afterRound() {
      return Optional.of(new Part(name, shown, missed + 1)).filter(p -> p.missed <= MAX_MISSED);
    }
  }

  @Stored private KeyedRecords<Part> parts = new KeyedRecords<>(Part.class, Part::name);

  /** Counted and not yet passed on. Fractions are carried over to the next round. */
  @Stored private double count;

  @Stored private boolean reset;
  @Stored private long rounds;

  /**
   * Takes the values of an instant. If they end a round, it returns the level, or the count since
   * the last round, or the parts' mean, or -1 after a reset.
   *
   * @param soon whether the last round has only just ended
   */
  OptionalDouble take(Map<String, Double> values, SensorKind kind, boolean running, boolean soon) {
    boolean counts = kind.isCounter();
    boolean again = false;
    // Parts that the last round did not wait for still belong to it.
    boolean late =
        soon
            && parts.all().stream().noneMatch(part -> part.missed < 0)
            && values.keySet().stream()
                .map(parts::get)
                .allMatch(part -> part == null || part.missed > 0);
    for (Map.Entry<String, Double> value : values.entrySet()) {
      Part before = parts.get(value.getKey());
      parts.put(new Part(value.getKey(), value.getValue(), late ? 0 : -1));
      again |= before != null && before.missed < 0;
      if (counts && running && before != null) {
        reset |= value.getValue() < before.shown;
        count += Math.max(0, value.getValue() - before.shown);
      } else if (counts && !running && !(late && rounds == 1)) {
        count += value.getValue();
      }
    }
    if (late || (!again && parts.all().stream().anyMatch(part -> part.missed == 0))) {
      return OptionalDouble.empty();
    }
    rounds++;
    parts.update(Part::afterRound);
    if (kind.isMean()) {
      return parts.all().stream().mapToDouble(Part::shown).average();
    }
    double total = counts ? count : parts.all().stream().mapToDouble(Part::shown).sum();
    double whole = Math.max(0, Math.rint(total));
    count -= counts ? whole : 0;
    double result = reset ? -1 : whole;
    reset = false;
    return OptionalDouble.of(result);
  }
}
