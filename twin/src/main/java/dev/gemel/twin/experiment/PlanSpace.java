package dev.gemel.twin.experiment;

import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The plans that a search may try. Each is a list with a number for each lever in each period. */
record PlanSpace(List<Optimizer.Lever> levers, int periods, double period, double lastPeriod) {
  int size() {
    return levers.size() * periods;
  }

  int widestRange() {
    return levers.stream().mapToInt(lever -> lever.most() - lever.least()).max().orElseThrow();
  }

  /** Every number so far above its least, or at its most. */
  List<Integer> level(int above) {
    return IntStream.range(0, size())
        .mapToObj(place -> Math.min(lever(place).most(), lever(place).least() + above))
        .toList();
  }

  /** The plan with these places changed, as far as their ranges allow. */
  List<Integer> moved(List<Integer> plan, List<Integer> places, int change) {
    List<Integer> moved = new ArrayList<>(plan);
    places.forEach(
        place ->
            moved.set(
                place,
                Math.max(
                    lever(place).least(),
                    Math.min(lever(place).most(), moved.get(place) + change))));
    return moved;
  }

  double cost(List<Integer> plan) {
    return IntStream.range(0, size())
            .mapToDouble(
                place ->
                    plan.get(place)
                        * lever(place).price()
                        * (place % periods == periods - 1 ? lastPeriod : 1))
            .sum()
        / (periods - 1 + lastPeriod);
  }

  Variant variant(List<Integer> plan) {
    Map<String, List<Integer>> byPath = new LinkedHashMap<>();
    for (int i = 0; i < levers.size(); i++) {
      byPath.put(levers.get(i).path(), List.copyOf(plan.subList(i * periods, (i + 1) * periods)));
    }
    return new Variant(List.of(), byPath, period);
  }

  private Optimizer.Lever lever(int place) {
    return levers.get(place / periods);
  }
}
