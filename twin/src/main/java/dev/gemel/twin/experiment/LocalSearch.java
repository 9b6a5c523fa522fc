package dev.gemel.twin.experiment;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Trial;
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
 * A local search for the cheapest plan, on one set of random numbers. It raises all numbers
 * together until the targets hold. Then it measures what each is worth, drops those worth least,
 * and trades them for those worth most, in steps that shrink to 1.
 */
final class LocalSearch {
  /** About what the rise alone may take. */
  static final int MIN_PLANS = 40;

  /** Where the targets are out of reach, a plan this much further off is as near as the best. */
  private static final double AS_NEAR = 0.01;

  /** Trades that gain less are noise. */
  private static final double MIN_GAIN = 1e-4;

  /**
   * @param margin the slack that the share of runs aimed at reaches
   * @param merit the mean slack of the worse runs, which tells plans apart more steadily
   */
  private record Mark(double margin, double merit) {}

  final Slack slack;
  private final Lab lab;
  private final PlanSpace plans;
  private final int runs;
  private final double aim;
  private final double affordable;
  private final Map<List<Integer>, Mark> marks = new HashMap<>();
  private double goal;
  private boolean spent;

  LocalSearch(Lab lab, PlanSpace plans, Slack slack, int runs, double aim, double affordable) {
    this.lab = lab;
    this.plans = plans;
    this.slack = slack;
    this.runs = runs;
    this.aim = aim;
    this.affordable = affordable;
  }

  int tried() {
    return marks.size();
  }

  boolean isSpent() {
    return spent;
  }

  boolean isWithinReach() {
    return goal == 0;
  }

  List<Integer> cheapest() {
    List<List<Integer>> levels = new ArrayList<>();
    for (int above = 0;
        levels.isEmpty()
            || !(suffices(levels.get(levels.size() - 1))
                || levels.contains(plans.level(plans.widestRange())));
        above += 1 + above / 3) {
      levels.add(plans.level(above));
      simulate(levels);
    }
    List<Integer> plan = levels.get(levels.size() - 1);
    if (!suffices(plan)) {
      // Targets that pull both ways may need uneven numbers.
      plan =
          improved(
              Collections.max(levels, Comparator.comparingDouble(level -> mark(level).margin)), 1);
      goal = suffices(plan) ? 0 : mark(plan).margin - AS_NEAR;
      plan = Collections.min(marks.keySet(), order().thenComparing(List::toString));
    }
    for (int step = Math.max(1, Integer.highestOneBit(Collections.max(plan) / 6));
        step >= 1;
        step /= 2) {
      plan = improved(plan, step);
    }
    return plan;
  }

  /** The plan with one more where that helps most, if it helps anywhere. */
  Optional<List<Integer>> strengthened(List<Integer> plan) {
    int step = Math.max(1, Collections.max(plan) / 200);
    return byWorth(plan, step).stream()
        .findFirst()
        .map(place -> plans.moved(plan, List.of(place), step));
  }

  private List<Integer> improved(List<Integer> start, int step) {
    List<Integer> plan = start;
    while (!spent) {
      if (marks.size() + 3.0 * plans.size() > affordable) {
        spent = true;
        break;
      }
      List<List<Integer>> candidates = candidates(plan, step);
      simulate(candidates);
      List<Integer> best = Collections.min(candidates, order());
      boolean gains =
          suffices(best) != suffices(plan)
              || (suffices(best) && plans.cost(best) < plans.cost(plan) - 1e-9)
              || mark(best).merit > mark(plan).merit + MIN_GAIN;
      if (!gains) {
        break;
      }
      plan = best;
    }
    return plan;
  }

  private List<List<Integer>> candidates(List<Integer> plan, int step) {
    List<Integer> drops = byWorth(plan, -step);
    List<Integer> adds = byWorth(plan, step);
    List<List<Integer>> candidates = new ArrayList<>(List.of(plan));
    drops.forEach(place -> candidates.add(plans.moved(plan, List.of(place), -step)));
    adds.forEach(place -> candidates.add(plans.moved(plan, List.of(place), step)));
    for (int count = 1; count <= drops.size(); count += 1 + count / 2) {
      List<Integer> dropped = drops.subList(0, count);
      List<Integer> less = plans.moved(plan, dropped, -step);
      List<Integer> others = adds.stream().filter(place -> !dropped.contains(place)).toList();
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

  /**
   * The places that can take a change, by the merit that it gains for its price, or loses least.
   */
  private List<Integer> byWorth(List<Integer> plan, int change) {
    IntFunction<List<Integer>> moved = place -> plans.moved(plan, List.of(place), change);
    List<Integer> places =
        IntStream.range(0, plans.size())
            .filter(place -> !moved.apply(place).equals(plan))
            .boxed()
            .toList();
    simulate(Stream.concat(Stream.of(plan), places.stream().map(moved::apply)).toList());
    return places.stream()
        .sorted(
            Comparator.comparingDouble(
                place ->
                    (mark(plan).merit - mark(moved.apply(place)).merit)
                        / Math.abs(plans.cost(moved.apply(place)) - plans.cost(plan))))
        .toList();
  }

  /** Plans that suffice come first, the cheapest before others, and then those of most merit. */
  private Comparator<List<Integer>> order() {
    return Comparator.<List<Integer>>comparingDouble(
            plan -> suffices(plan) ? Math.rint(1e9 * plans.cost(plan)) : Double.POSITIVE_INFINITY)
        .thenComparingDouble(plan -> -mark(plan).merit);
  }

  private boolean suffices(List<Integer> plan) {
    return mark(plan).margin >= goal;
  }

  private Mark mark(List<Integer> plan) {
    return requireNonNull(marks.get(plan));
  }

  private void simulate(List<List<Integer>> wanted) {
    List<List<Integer>> unknown =
        wanted.stream().filter(plan -> !marks.containsKey(plan)).distinct().toList();
    if (unknown.isEmpty()) {
      return;
    }
    List<List<Result>> results =
        lab.run(
            "searching",
            unknown.stream()
                .map(
                    plan ->
                        new Job(
                            plans.variant(plan),
                            lab.seed,
                            Trial.Sampling.INDEPENDENT,
                            0,
                            runs,
                            null))
                .toList());
    int misses = (int) ((1 - aim) * runs);
    for (int i = 0; i < unknown.size(); i++) {
      double[] slacks = results.get(i).stream().mapToDouble(slack::of).sorted().toArray();
      marks.put(
          unknown.get(i),
          new Mark(
              slacks[misses],
              Arrays.stream(slacks).limit(2L * misses + 2).average().orElseThrow()));
    }
  }
}
