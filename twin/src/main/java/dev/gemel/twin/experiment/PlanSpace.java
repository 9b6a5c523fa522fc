package dev.gemel.twin.experiment;

import dev.gemel.twin.scenario.Variant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** The plans that a search may try. Each lists a value for each variable in each period. */
record PlanSpace(
    List<Optimizer.Variable> variables, int periods, double period, double lastPeriodShare) {
  int size() {
    return variables.size() * periods;
  }

  int widestRange() {
    return variables.stream()
        .mapToInt(variable -> variable.max() - variable.min())
        .max()
        .orElseThrow();
  }

  /** The plan with each value this far above its minimum, or at its maximum. */
  List<Integer> uniform(int above) {
    return IntStream.range(0, size())
        .mapToObj(index -> Math.min(variable(index).max(), variable(index).min() + above))
        .toList();
  }

  /** The plan with these entries changed, as far as their ranges allow. */
  List<Integer> moved(List<Integer> plan, List<Integer> indices, int change) {
    List<Integer> moved = new ArrayList<>(plan);
    for (int index : indices) {
      Optimizer.Variable variable = variable(index);
      moved.set(
          index, Math.max(variable.min(), Math.min(variable.max(), moved.get(index) + change)));
    }
    return moved;
  }

  /** The plan with every value but those of rules raised, unless all are at their limit. */
  Optional<List<Integer>> raised(List<Integer> plan, int step) {
    return Optional.of(
            moved(
                plan,
                IntStream.range(0, size())
                    .filter(index -> !variable(index).isOfRule())
                    .boxed()
                    .toList(),
                step))
        .filter(other -> !other.equals(plan));
  }

  double cost(List<Integer> plan) {
    return IntStream.range(0, size())
            .mapToDouble(
                index ->
                    plan.get(index)
                        * variable(index).price()
                        * (index % periods == periods - 1 ? lastPeriodShare : 1))
            .sum()
        / (periods - 1 + lastPeriodShare);
  }

  Variant variant(List<Integer> plan) {
    Map<String, List<Integer>> byPath = new LinkedHashMap<>();
    for (int i = 0; i < variables.size(); i++) {
      byPath.put(
          variables.get(i).path(), List.copyOf(plan.subList(i * periods, (i + 1) * periods)));
    }
    return new Variant(List.of(), byPath, period);
  }

  private Optimizer.Variable variable(int index) {
    return variables.get(index / periods);
  }
}
