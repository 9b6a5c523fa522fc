package dev.gemel.twin.internal.discovery;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** Infers priorities from how often each class overtakes another in a queue. */
final class Precedence {
  private static final int MIN_OVERTAKES = 10;

  /** By the class that started and the class that went on waiting. */
  private final Map<String, Map<String, Passes>> passes = new HashMap<>();

  /** Starts while the other class waited, and those out of FIFO order, once for each overtaken. */
  private record Passes(long all, long outOfTurn, double lastPassed) {
    static final Passes NONE = new Passes(0, 0, Double.NaN);
  }

  /** {@code oldest} is the arrival time of the longest waiter of the other class. */
  void passed(String starter, double arrived, String other, double oldest) {
    Passes before = passes(starter, other);
    if (!starter.equals(other) && oldest != before.lastPassed) {
      Passes after =
          oldest < arrived
              ? new Passes(before.all + 1, before.outOfTurn + 1, oldest)
              : new Passes(before.all + 1, before.outOfTurn, before.lastPassed);
      passes.computeIfAbsent(starter, name -> new HashMap<>()).put(other, after);
    }
  }

  /** How many classes this one often overtakes, and is hardly ever overtaken by. */
  int priority(String source) {
    Set<String> others = passes.getOrDefault(source, Map.of()).keySet();
    return (int) others.stream().filter(other -> overtakes(source, other)).count();
  }

  private boolean overtakes(String source, String other) {
    Passes own = passes(source, other);
    return own.outOfTurn >= Math.max(MIN_OVERTAKES, own.all / 5)
        && 10 * passes(other, source).outOfTurn < own.outOfTurn;
  }

  private Passes passes(String starter, String other) {
    return passes.getOrDefault(starter, Map.of()).getOrDefault(other, Passes.NONE);
  }
}
