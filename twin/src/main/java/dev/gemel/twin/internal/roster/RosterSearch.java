package dev.gemel.twin.internal.roster;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.experiment.Lab;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * Alternates between an integer program and simulation (Ingolfsson and others, 2010).
 *
 * <p>A period's least need is found with ample servers in its neighbours. The cheapest cover of
 * those needs bounds the cost, on the assumption that more servers never make a target worse. Needs
 * are then raised wherever the cover fails in simulation, and what is spare is taken away.
 */
public final class RosterSearch {
  /** The search aims this many standard errors above the goal, so that fresh runs confirm it. */
  private static final double AIM = 1.645;

  private static final int MAX_ROUNDS = 60;
  private static final int MAX_CONFIRMATIONS = 4;

  /** The periods times runs that are spent on taking away what is spare. */
  private static final double TRIMMING_EFFORT = 1e6;

  private final RosterGoal goal;
  private final List<ShiftOption> shifts;
  private final PlanScorer scorer;
  private final CoverProgram program;
  private final List<String> paths;

  /** The most that the shifts can give. */
  private final Map<String, List<Integer>> full;

  /** By the paths that together must meet them. */
  private final Map<Set<String>, int[]> needs = new LinkedHashMap<>();

  private List<Integer> attainable = List.of();

  public RosterSearch(Lab lab, RosterGoal goal, List<ShiftOption> shifts) {
    this.goal = goal;
    this.shifts = shifts;
    scorer = new PlanScorer(lab, goal);
    program = new CoverProgram(shifts);
    paths = shifts.stream().map(ShiftOption::path).distinct().toList();
    full = servers(shifts.stream().map(ShiftOption::most).toList());
  }

  /**
   * Finds the roster.
   *
   * @param stations those that the shifts staff
   * @param label names a period in a warning
   * @param caveats the warnings of the twin's data
   */
  public Roster run(Collection<String> stations, IntFunction<String> label, List<String> caveats) {
    int runs = goal.replications();
    List<PeriodScore> best = scorer.score("checking", full, 0, runs);
    List<Integer> judged =
        periods()
            .filter(period -> paths.stream().anyMatch(path -> most(path, period) > 0))
            .boxed()
            .toList();
    attainable = judged.stream().filter(period -> best.get(period).holds(0)).toList();
    paths.forEach(path -> needs.put(Set.of(path), leastNeed(Set.of(path))));
    needs.computeIfAbsent(Set.copyOf(paths), this::leastNeed);
    List<CoverProgram.Need> least = needList();
    CoverProgram.Cover cheapest = program.solve(least);
    List<Integer> people = trimmed(corrected(cheapest.people(), 0), least);
    // Of many periods, some fall short by chance. The test allows for their number.
    double allowed =
        NormalDistribution.of(0, 1).inverseCumulativeProbability(0.05 / Math.max(1, judged.size()));
    List<PeriodScore> fresh = scorer.score("confirming", servers(people), 1, 2 * runs);
    for (int stream = 1; stream < MAX_CONFIRMATIONS && !failing(fresh, 0).isEmpty(); stream++) {
      List<Integer> before = people;
      people = corrected(raised(people, fresh, failing(fresh, 0), stream), 0);
      if (people.equals(before)) {
        break;
      }
      fresh = scorer.score("confirming", servers(people), stream + 1, 2 * runs);
    }
    List<String> warnings = new ArrayList<>();
    warn(
        warnings,
        periods()
            .filter(period -> !judged.contains(period) && !best.get(period).holds(0))
            .boxed()
            .toList(),
        label,
        "there is work but no shift in ",
        "; those are not judged, so add a shift if they should be");
    warn(
        warnings,
        judged.stream().filter(period -> !attainable.contains(period)).toList(),
        label,
        "the targets fail even with the most that the shifts allow in ",
        "; allow more, add an earlier shift, or relax the targets");
    warn(warnings, failing(fresh, 0), label, "on the fresh runs the targets fall short in ", "");
    warnings.addAll(caveats);
    double cost = program.cost(people);
    return new Roster(
        goal,
        shifts,
        people,
        servers(people),
        fresh,
        judged,
        attainable.size() == judged.size() && failing(fresh, allowed).isEmpty(),
        cost,
        Math.min(cost, cheapest.bound()),
        scorer.today(stations, Math.min(runs, 100)),
        scorer.score("today", Map.of(), 1, runs),
        warnings);
  }

  private static void warn(
      List<String> warnings,
      List<Integer> periods,
      IntFunction<String> label,
      String before,
      String after) {
    if (!periods.isEmpty()) {
      warnings.add(
          before
              + periods.size()
              + (periods.size() == 1 ? " period (" : " periods (")
              + periods.stream().limit(4).map(label::apply).collect(Collectors.joining(", "))
              + (periods.size() > 4 ? ", ...)" : ")")
              + after);
    }
  }

  /** By bisection in every other period at once: the least number for each of these paths. */
  private int[] leastNeed(Set<String> group) {
    int[] low = new int[goal.periods()];
    int[] high = new int[goal.periods()];
    attainable.forEach(
        period ->
            high[period] = group.stream().mapToInt(path -> most(path, period)).max().orElseThrow());
    for (int parity = 0; parity < 2; parity++) {
      int own = parity;
      for (int round = 0; periods().anyMatch(t -> t % 2 == own && low[t] < high[t]); round++) {
        Map<Integer, Integer> tried = new HashMap<>();
        for (int t = parity; t < low.length; t += 2) {
          // The neighbours' need is a good first guess, and small needs are likelier than large.
          int near = t == 0 ? 0 : Math.max(low[t - 1], t + 1 < low.length ? low[t + 1] : 0);
          int guess =
              parity == 1 && round < 2
                  ? (round == 0 ? near + near / 4 + 1 : near * 3 / 4 - 1)
                  : (int) Math.sqrt((low[t] + 1.0) * (high[t] + 1)) - 1;
          if (low[t] < high[t]) {
            tried.put(t, Math.max(low[t], Math.min(high[t] - 1, guess)));
          }
        }
        Map<String, List<Integer>> plan = new LinkedHashMap<>(full);
        group.forEach(
            path ->
                plan.put(
                    path,
                    periods()
                        .mapToObj(
                            t -> Math.min(most(path, t), tried.getOrDefault(t, PlanScorer.AMPLE)))
                        .toList()));
        List<PeriodScore> scores =
            scorer.score(
                "bounding",
                plan,
                0,
                Math.max(goal.replications() / 2, Math.min(goal.replications(), 100)));
        tried.forEach(
            (t, count) -> {
              if (scores.get(t).holds(-1)) {
                high[t] = count;
              } else {
                low[t] = count + 1;
              }
            });
      }
    }
    return low;
  }

  private List<Integer> corrected(List<Integer> start, int stream) {
    List<Integer> people = start;
    for (int round = 0; round < MAX_ROUNDS; round++) {
      List<PeriodScore> scores =
          scorer.score("correcting", servers(people), stream, goal.replications());
      List<Integer> next = raised(people, scores, failing(scores, AIM), stream);
      if (next.equals(people)) {
        break;
      }
      people = next;
    }
    return people;
  }

  /** In each failing period, the need of the path that gains most for its cost rises. */
  private List<Integer> raised(
      List<Integer> people, List<PeriodScore> scores, List<Integer> failing, int stream) {
    if (failing.isEmpty()) {
      return people;
    }
    Map<String, List<Integer>> now = servers(people);
    IntUnaryOperator step =
        t ->
            1
                + (scores.get(t).slack() < -0.5
                    ? now.values().stream().mapToInt(counts -> counts.get(t)).sum() / 16
                    : 0);
    Map<String, List<PeriodScore>> gains = new LinkedHashMap<>();
    for (String path : paths) {
      Map<String, List<Integer>> plan = new LinkedHashMap<>(now);
      plan.put(
          path,
          periods()
              .mapToObj(t -> count(now, path, t) + (failing.contains(t) ? step.applyAsInt(t) : 0))
              .toList());
      gains.put(
          path,
          paths.size() == 1 ? scores : scorer.score("choosing", plan, stream, goal.replications()));
    }
    for (int period : failing) {
      paths.stream()
          .filter(path -> count(now, path, period) < most(path, period))
          .max(
              Comparator.comparingDouble(
                  path ->
                      (requireNonNull(gains.get(path)).get(period).merit()
                              - scores.get(period).merit())
                          / hourlyCost(path)))
          .ifPresent(
              path ->
                  requireNonNull(needs.get(Set.of(path)))[period] =
                      count(now, path, period) + step.applyAsInt(period));
      // The other teams keep what they have, or the program could trade them for the new one.
      paths.forEach(
          path ->
              requireNonNull(needs.get(Set.of(path)))[period] =
                  Math.max(
                      requireNonNull(needs.get(Set.of(path)))[period], count(now, path, period)));
    }
    return program.solve(needList()).people();
  }

  /** Takes one person off a shift, or moves one to a cheaper shift, while the targets hold. */
  private List<Integer> trimmed(List<Integer> start, List<CoverProgram.Need> least) {
    List<Integer> people = start;
    Set<List<Integer>> refused = new HashSet<>();
    for (double left = TRIMMING_EFFORT / goal.periods() / goal.replications(); left >= 1; left--) {
      Optional<List<Integer>> next =
          neighbours(people)
              .filter(other -> !refused.contains(other) && covers(other, least))
              .findFirst();
      if (next.isEmpty()) {
        break;
      }
      if (failing(
              scorer.score("trimming", servers(next.orElseThrow()), 0, goal.replications()), AIM)
          .isEmpty()) {
        people = next.orElseThrow();
      } else {
        refused.add(next.orElseThrow());
      }
    }
    return people;
  }

  private Stream<List<Integer>> neighbours(List<Integer> people) {
    return IntStream.range(-1, shifts.size())
        .boxed()
        .flatMap(
            to ->
                IntStream.range(0, shifts.size())
                    .filter(
                        from ->
                            people.get(from) > 0
                                && (to < 0
                                    || (shifts.get(to).cost() < shifts.get(from).cost()
                                        && people.get(to) < shifts.get(to).most()
                                        && !Collections.disjoint(
                                            shifts.get(to).cover().keySet(),
                                            shifts.get(from).cover().keySet()))))
                    .mapToObj(
                        from ->
                            IntStream.range(0, shifts.size())
                                .mapToObj(i -> people.get(i) + (i == to ? 1 : i == from ? -1 : 0))
                                .toList()));
  }

  private boolean covers(List<Integer> people, List<CoverProgram.Need> least) {
    Map<String, List<Integer>> servers = servers(people);
    return least.stream()
        .allMatch(
            need ->
                need.paths().stream().mapToInt(path -> count(servers, path, need.period())).sum()
                    >= need.servers());
  }

  private List<CoverProgram.Need> needList() {
    return needs.entrySet().stream()
        .flatMap(
            each ->
                periods()
                    .mapToObj(t -> new CoverProgram.Need(each.getKey(), t, each.getValue()[t])))
        .toList();
  }

  private List<Integer> failing(List<PeriodScore> scores, double errors) {
    return attainable.stream().filter(period -> !scores.get(period).holds(errors)).toList();
  }

  private Map<String, List<Integer>> servers(List<Integer> people) {
    Map<String, List<Integer>> servers = new LinkedHashMap<>();
    for (String path : paths) {
      double[] sums = new double[goal.periods()];
      for (int i = 0; i < shifts.size(); i++) {
        int count = shifts.get(i).path().equals(path) ? people.get(i) : 0;
        if (count > 0) {
          shifts.get(i).cover().forEach((period, share) -> sums[period] += count * share);
        }
      }
      servers.put(
          path,
          Arrays.stream(sums)
              .mapToObj(sum -> (int) Math.min(PlanScorer.AMPLE, sum + 1e-5))
              .toList());
    }
    return servers;
  }

  private double hourlyCost(String path) {
    return shifts.stream()
        .filter(shift -> shift.path().equals(path))
        .mapToDouble(shift -> shift.cost() / shift.length())
        .min()
        .orElseThrow();
  }

  private int most(String path, int period) {
    return count(full, path, period);
  }

  private static int count(Map<String, List<Integer>> servers, String path, int period) {
    return requireNonNull(servers.get(path)).get(period);
  }

  private IntStream periods() {
    return IntStream.range(0, goal.periods());
  }
}
