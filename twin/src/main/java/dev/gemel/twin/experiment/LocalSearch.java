package dev.gemel.twin.experiment;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A local search for the cheapest plan, with common random numbers. It raises all values together
 * until the targets hold. Then it estimates the marginal value of each, lowers the least valuable
 * and swaps them for the most valuable, with a step that halves down to 1.
 */
final class LocalSearch {
  /** About the number of plans that the initial uniform increase may need. */
  static final int MIN_PLANS = 40;

  /** If no plan is feasible, those within this slack of the best count as equally close. */
  private static final double TOLERANCE = 0.01;

  /** A smaller gain in merit is taken as noise. */
  private static final double MIN_GAIN = 1e-4;

  /**
   * @param margin the quantile of the slack that the required share of runs exceeds
   * @param merit the mean slack of the worst runs, which ranks plans with less noise
   */
  private record Estimate(double margin, double merit, double cost) {}

  private final Slack slack;
  private final Lab lab;
  private final PlanSpace plans;
  private final int runs;
  private final double aim;
  private final double maxPlans;

  /** The metric whose mean is a plan's cost; negative if prices give that. */
  private final int costMetric;

  private final Map<List<Integer>, Estimate> estimates = new HashMap<>();
  private double minMargin;
  private boolean outOfBudget;

  LocalSearch(
      Lab lab,
      PlanSpace plans,
      Slack slack,
      int runs,
      double aim,
      double maxPlans,
      int costMetric) {
    this.costMetric = costMetric;
    this.lab = lab;
    this.plans = plans;
    this.slack = slack;
    this.runs = runs;
    this.aim = aim;
    this.maxPlans = maxPlans;
  }

  int tried() {
    return estimates.size();
  }

  boolean isOutOfBudget() {
    return outOfBudget;
  }

  boolean isFeasible() {
    return minMargin == 0;
  }

  List<Integer> cheapest() {
    List<List<Integer>> levels = new ArrayList<>();
    for (int above = 0;
        levels.isEmpty()
            || !(suffices(levels.get(levels.size() - 1))
                || levels.contains(plans.uniform(plans.widestRange())));
        above += 1 + above / 3) {
      levels.add(plans.uniform(above));
      simulate(levels);
    }
    List<Integer> plan = levels.get(levels.size() - 1);
    if (!suffices(plan)) {
      // Conflicting targets may need values that are not uniform.
      plan =
          improved(
              Collections.max(levels, Comparator.comparingDouble(level -> estimate(level).margin)),
              1);
      minMargin = suffices(plan) ? 0 : estimate(plan).margin - TOLERANCE;
      plan = Collections.min(estimates.keySet(), order().thenComparing(List::toString));
    }
    for (int step = Math.max(1, Integer.highestOneBit(Collections.max(plan) / 6));
        step >= 1;
        step /= 2) {
      plan = improved(plan, step);
    }
    return plan;
  }

  /** The plan with one more step where that gains most, unless all values are at their limit. */
  Optional<List<Integer>> strengthened(List<Integer> plan) {
    int step = Math.max(1, Collections.max(plan) / 200);
    if (costMetric < 0) {
      return byMarginalValue(plan, step).stream()
          .findFirst()
          .map(index -> plans.moved(plan, List.of(index), step));
    }
    // A rule may be made stronger in either direction.
    List<List<Integer>> candidates = candidates(plan, step);
    simulate(candidates);
    return candidates.stream()
        .filter(other -> estimate(other).merit > estimate(plan).merit)
        .min(order());
  }

  private double cost(List<Integer> plan) {
    return estimate(plan).cost;
  }

  private List<Integer> improved(List<Integer> start, int step) {
    List<Integer> plan = start;
    while (!outOfBudget) {
      if (estimates.size() + 3.0 * plans.size() > maxPlans) {
        outOfBudget = true;
        break;
      }
      List<List<Integer>> candidates = candidates(plan, step);
      simulate(candidates);
      List<Integer> best = Collections.min(candidates, order());
      boolean gains =
          suffices(best) != suffices(plan)
              || (suffices(best) && cost(best) < cost(plan) - 1e-9)
              || estimate(best).merit > estimate(plan).merit + MIN_GAIN;
      if (!gains) {
        break;
      }
      plan = best;
    }
    return plan;
  }

  private List<List<Integer>> candidates(List<Integer> plan, int step) {
    List<Integer> drops = byMarginalValue(plan, -step);
    List<Integer> adds = byMarginalValue(plan, step);
    List<List<Integer>> candidates = new ArrayList<>(List.of(plan));
    drops.forEach(index -> candidates.add(plans.moved(plan, List.of(index), -step)));
    adds.forEach(index -> candidates.add(plans.moved(plan, List.of(index), step)));
    for (int count = 1; count <= drops.size(); count += 1 + count / 2) {
      List<Integer> dropped = drops.subList(0, count);
      List<Integer> less = plans.moved(plan, dropped, -step);
      List<Integer> others = adds.stream().filter(index -> !dropped.contains(index)).toList();
      candidates.add(less);
      for (int added : List.of(count - 1, count)) {
        candidates.add(plans.moved(less, others.subList(0, Math.min(added, others.size())), step));
      }
    }
    for (int dropped : drops.subList(0, Math.min(3, drops.size()))) {
      for (int added : adds.subList(0, Math.min(2, adds.size()))) {
        candidates.add(
            plans.moved(plans.moved(plan, List.of(dropped), -step), List.of(added), step));
      }
    }
    return candidates;
  }

  /** The indices that can take a change, best first by merit gained per unit of cost. */
  private List<Integer> byMarginalValue(List<Integer> plan, int change) {
    IntFunction<List<Integer>> moved = index -> plans.moved(plan, List.of(index), change);
    List<Integer> indices =
        IntStream.range(0, plans.size())
            .filter(index -> !moved.apply(index).equals(plan))
            .boxed()
            .toList();
    simulate(Stream.concat(Stream.of(plan), indices.stream().map(moved::apply)).toList());
    return indices.stream()
        .sorted(
            Comparator.comparingDouble(
                index ->
                    (estimate(plan).merit - estimate(moved.apply(index)).merit)
                        / Math.max(1e-12, Math.abs(cost(moved.apply(index)) - cost(plan)))))
        .toList();
  }

  /** Sufficient plans first, cheapest first, and otherwise by descending merit. */
  private Comparator<List<Integer>> order() {
    return Comparator.<List<Integer>>comparingDouble(
            plan -> suffices(plan) ? Math.rint(1e9 * cost(plan)) : Double.POSITIVE_INFINITY)
        .thenComparingDouble(plan -> -estimate(plan).merit);
  }

  private boolean suffices(List<Integer> plan) {
    return estimate(plan).margin >= minMargin;
  }

  private Estimate estimate(List<Integer> plan) {
    return requireNonNull(estimates.get(plan));
  }

  private void simulate(List<List<Integer>> wanted) {
    List<List<Integer>> unknown =
        wanted.stream().filter(plan -> !estimates.containsKey(plan)).distinct().toList();
    if (unknown.isEmpty()) {
      return;
    }
    List<Job> jobs =
        unknown.stream()
            .map(plan -> Lab.independentRuns(plans.variant(plan), lab.seed, runs))
            .toList();
    List<List<Result>> results = lab.run("searching", jobs);
    int misses = (int) ((1 - aim) * runs);
    for (int i = 0; i < unknown.size(); i++) {
      double[] slacks = results.get(i).stream().mapToDouble(slack::of).sorted().toArray();
      double merit = Arrays.stream(slacks).limit(2L * misses + 2).average().orElseThrow();
      estimates.put(
          unknown.get(i),
          new Estimate(
              slacks[misses],
              merit,
              costMetric < 0
                  ? plans.cost(unknown.get(i))
                  : results.get(i).stream()
                      .mapToDouble(run -> run.values()[costMetric])
                      .average()
                      .orElseThrow()));
    }
  }
}
