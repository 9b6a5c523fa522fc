package dev.gemel.twin.internal.discovery;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which classes are served before which. */
final class Precedence {
  private static final int ENOUGH = 10;

  /** By the class that started and the class that went on waiting. */
  private final Map<List<String>, Passes> passes = new HashMap<>();

  /** One who is stuck counts once, however many pass it. */
  private record Passes(long all, long outOfTurn, double lastPassed) {
    static final Passes NONE = new Passes(0, 0, Double.NaN);
  }

  /** {@code oldest} is when the first of the other class came. */
  void passed(String starter, double arrived, String other, double oldest) {
    Passes before = passes.getOrDefault(List.of(starter, other), Passes.NONE);
    if (!starter.equals(other) && oldest != before.lastPassed) {
      passes.put(
          List.of(starter, other),
          new Passes(
              before.all + 1,
              before.outOfTurn + (oldest < arrived ? 1 : 0),
              oldest < arrived ? oldest : before.lastPassed));
    }
  }

  /** How many classes this one often overtakes, and is hardly ever overtaken by. */
  int priority(String source) {
    return (int)
        passes.entrySet().stream()
            .filter(
                pass ->
                    pass.getKey().get(0).equals(source)
                        && pass.getValue().outOfTurn >= Math.max(ENOUGH, pass.getValue().all / 5)
                        && 10
                                * passes.getOrDefault(
                                        List.of(pass.getKey().get(1), source), Passes.NONE)
                                    .outOfTurn
                            < pass.getValue().outOfTurn)
            .count();
  }
}
