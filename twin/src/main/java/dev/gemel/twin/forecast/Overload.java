package dev.gemel.twin.forecast;

import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.NetworkPolicy;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Station;
import dev.gemel.des.flow.TrafficEquations;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Warns of stations and pools whose queues can only grow. */
final class Overload {
  private Overload() {}

  /** {@code typical} is the traffic with each input at its estimate. */
  static List<String> warnings(Model model, TrafficEquations typical) {
    List<String> warnings = new ArrayList<>();
    // Routes by cases have no known shares, so the traffic is not known either.
    if (Stream.concat(
            model.sources().stream().map(SourceSpec::to),
            model.stations().stream().flatMap(station -> station.to().values()))
        .anyMatch(routing -> routing.cases() != null)) {
      return warnings;
    }
    for (int i = 0; i < model.stations().size(); i++) {
      if (typical.load(i) >= 1 && isUnbounded(model.stations().get(i))) {
        warnings.add(describe(model.stations().get(i).name(), typical.load(i), "server"));
      }
    }
    for (int i = 0; i < model.pools().size(); i++) {
      int pool = i;
      if (typical.poolLoad(i) >= 1
          && model.stations().stream()
              .filter(station -> station.rules().pool() == pool)
              .allMatch(Overload::isUnbounded)) {
        warnings.add(describe(model.pools().get(i).name(), typical.poolLoad(i), "worker"));
      }
    }
    return warnings;
  }

  private static boolean isUnbounded(StationSpec station) {
    return !station.timings().containsKey(Phase.PATIENCE)
        && station.balking() == null
        && station.rules().queueLimit() == Station.UNLIMITED;
  }

  private static String describe(String name, double load, String member) {
    return name
        + " is overloaded: "
        + (Double.isInfinite(load)
            ? "work comes in but no " + member + " is on duty"
            : String.format(
                Locale.ROOT, "it is offered %.2f times the work that its %ss can do", load, member))
        + ", so its queue keeps growing (a run holds at most "
        + FlowRun.MAX_ENTITIES
        + " entities); add "
        + member
        + "s, patience or a queue_limit";
  }

  /** The same, unless one of the network's rules, or all of them, would relieve it. */
  static List<String> warnings(
      Model model, FlowNetwork network, TrafficEquations typical, double length) {
    List<String> warnings = warnings(model, typical);
    NetworkPolicy policy = network.policy();
    return policy != null
            && !warnings.isEmpty()
            && IntStream.concat(
                    IntStream.range(0, policy.size()).map(rule -> 1 << rule),
                    IntStream.of((1 << policy.size()) - 1))
                .anyMatch(
                    mask ->
                        warnings(model, new TrafficEquations(policy.under(mask), length)).isEmpty())
        ? List.of()
        : warnings;
  }
}
