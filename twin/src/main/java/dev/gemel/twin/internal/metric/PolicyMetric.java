package dev.gemel.twin.internal.metric;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;

/** A metric of a model that has rules, with its total in a run up to a time. */
public record PolicyMetric(
    String name, MetricDefinition<Double> metric, ToDoubleBiFunction<FlowRun, Double> total) {
  /** What a policy costs: the mean number of servers on duty, at all stations. */
  public static final String SERVERS = "system.mean_servers";

  static List<PolicyMetric> all(Model model) {
    List<PolicyMetric> all = new ArrayList<>();
    for (String rule : model.policy().names()) {
      Function<FlowRun, PolicyState.RuleStatus> status =
          run ->
              run.policy().statuses().stream()
                  .filter(it -> it.name().equals(rule))
                  .findFirst()
                  .orElseThrow();
      all.add(
          new PolicyMetric(
              "rules." + rule + ".fired",
              Metrics.FIRED,
              (run, time) -> (double) status.apply(run).fired()));
      all.add(
          new PolicyMetric(
              "rules." + rule + ".in_force",
              Metrics.IN_FORCE,
              (run, time) -> status.apply(run).timeInForce(time)));
    }
    if (!all.isEmpty()) {
      all.add(
          new PolicyMetric(
              SERVERS,
              Metrics.MEAN_SERVERS,
              (run, time) ->
                  IntStream.range(0, model.stations().size())
                      .mapToDouble(
                          i ->
                              run.totals(i, 0).dutyTime()
                                  / model.stations().get(i).rules().concurrency().size())
                      .sum()));
    }
    return all;
  }
}
