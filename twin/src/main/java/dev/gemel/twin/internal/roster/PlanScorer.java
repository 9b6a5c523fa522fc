package dev.gemel.twin.internal.roster;

import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Simulates numbers of servers by path and period, and scores each period. */
final class PlanScorer {
  /** As good as unlimited. */
  static final int AMPLE = 5000;

  private final Lab lab;
  private final RosterGoal goal;

  PlanScorer(Lab lab, RosterGoal goal) {
    this.lab = lab;
    this.goal = goal;
  }

  /** Runs with one {@code stream} share their random numbers. No plan stands for today's. */
  List<PeriodScore> score(String stage, Map<String, List<Integer>> plan, int stream, int runs) {
    List<List<Result>> results =
        lab.run(
            stage,
            goal.targets().stream()
                .map(target -> job(plan, target.metric(), stream, runs))
                .toList());
    return IntStream.range(0, goal.periods())
        .mapToObj(period -> PeriodScore.of(goal, results, period))
        .toList();
  }

  /** The mean number of servers on duty at some stations in each period, as the model stands. */
  List<Double> today(Collection<String> stations, int runs) {
    return Baseline.onDuty(lab, stations, goal.periods() * goal.period(), goal.period(), runs);
  }

  /** Nobody waits in a warm-up, so that the window inherits work in hand but no queue. */
  private Job job(Map<String, List<Integer>> plan, String metric, int stream, int runs) {
    Map<String, List<Integer>> led = new LinkedHashMap<>();
    plan.forEach(
        (path, counts) -> led.put(path, Stream.concat(Stream.of(AMPLE), counts.stream()).toList()));
    return new Job(
        new Variant(List.of(), led, goal.period()),
        lab.seedOf(stream),
        Trial.Sampling.INDEPENDENT,
        0,
        runs,
        new Slicing(metric, 0, goal.periods()));
  }
}
