package dev.gemel.twin.model;

import dev.gemel.des.flow.Schedule;
import java.util.Collection;
import java.util.List;
import java.util.NavigableMap;

/**
 * The chance that an arrival who would have to wait turns away.
 *
 * @param chances each holds from so many waiting on; empty if they are learned
 */
public record Balking(NavigableMap<Integer, Double> chances) implements Learning {
  /** The numbers waiting from which a chance of its own is learned. */
  public static final List<Integer> LEARNED_STEPS = List.of(0, 1, 2, 3, 5, 9, 17);

  @Override
  public boolean isLearned() {
    return chances.isEmpty();
  }

  @Override
  public boolean informed() {
    return !isLearned();
  }

  /** The chances that it gives, by the number waiting. */
  public Schedule schedule() {
    return schedule(
        chances.keySet(), chances.values().stream().mapToDouble(chance -> chance).toArray());
  }

  public static Schedule schedule(Collection<Integer> waiting, double[] chances) {
    return Schedule.steps(waiting.stream().mapToDouble(count -> count).toArray(), chances);
  }
}
