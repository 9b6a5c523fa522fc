package dev.gemel.twin.internal.roster;

import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.scenario.Job;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * How things stand without a plan.
 *
 * @param chance that all targets hold
 * @param servers by path, the mean number on duty in each period; only whole stations have one
 */
public record Baseline(double chance, Map<String, List<Double>> servers) {
  private static final int RUNS = 200;
  private static final int MIN_SLICES = 120;

  /** Empty if the model cannot run as it is, as when its servers are unknown. */
  public static Optional<Baseline> of(
      Lab lab, Simulator simulator, Optimum optimum, double horizon) {
    double period = optimum.period() > 0 ? optimum.period() : horizon;
    Variant asItIs = new Variant(List.of(), Map.of(), period);
    List<String> metrics;
    List<Result> runs;
    try {
      metrics = simulator.scenario(asItIs).metrics();
      runs =
          lab.run(
                  "today",
                  List.of(
                      new Job(asItIs, lab.seedOf(0), Trial.Sampling.INDEPENDENT, 0, RUNS, null)))
              .get(0);
    } catch (BadInputException e) {
      return Optional.empty();
    }
    Map<String, List<Double>> servers = new LinkedHashMap<>();
    for (String path : optimum.plan().keySet()) {
      String station = path.replaceFirst("^stations\\.(.+)\\.servers$", "$1");
      if (metrics.contains(station + ".utilization")) {
        servers.put(path, onDuty(lab, List.of(station), horizon, period, RUNS / 4));
      }
    }
    long met =
        runs.stream()
            .filter(
                run ->
                    optimum.targets().stream()
                        .allMatch(
                            target -> target.holds(run.values()[metrics.indexOf(target.metric())])))
            .count();
    return Optional.of(new Baseline((double) met / RUNS, servers));
  }

  /** The mean number on duty at these stations in each period, the last of which may be short. */
  static List<Double> onDuty(
      Lab lab, Collection<String> stations, double horizon, double period, int runs) {
    int periods = (int) Math.ceil(horizon / period - 1e-9);
    int slices = periods * (MIN_SLICES / periods + 1);
    // The weight of a slice's utilisation is its time on duty.
    List<List<Result>> results =
        lab.run(
            "today",
            stations.stream()
                .map(
                    name ->
                        new Job(
                            new Variant(List.of(), Map.of(), period),
                            lab.seedOf(0),
                            Trial.Sampling.INDEPENDENT,
                            0,
                            runs,
                            new Slicing(name + ".utilization", 0, slices)))
                .toList());
    double length = horizon / slices;
    Map<Integer, Double> means =
        IntStream.range(0, slices)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    slice -> (int) ((slice + 0.5) * length / period),
                    Collectors.averagingDouble(
                        slice ->
                            results.stream()
                                    .flatMap(List::stream)
                                    .mapToDouble(run -> run.values()[slices + slice])
                                    .sum()
                                / runs
                                / length)));
    return IntStream.range(0, periods)
        .mapToObj(i -> means.getOrDefault(i, means.getOrDefault(i - 1, 0.0)))
        .toList();
  }
}
