package dev.gemel.twin.internal.metric;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.MachineMonitor;
import dev.gemel.des.flow.MachineState;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One metric of a station's machines. It is measured in a plant, or where a model lists it. */
public record MachineMetric(String name, int station, MetricDefinition<MachineTotals> metric) {
  /** Those that a model's runs measure. */
  public static List<MachineMetric> all(Model model) {
    boolean plant = model.isPlant();
    Set<String> listed = Set.copyOf(model.metrics());
    return possible(model)
        .filter(
            each ->
                listed.contains(each.name)
                    || (plant && each.metric.usualAt.test(model.stations().get(each.station))))
        .toList();
  }

  /** All that a model can have. */
  public static Stream<MachineMetric> possible(Model model) {
    return IntStream.range(0, model.stations().size())
        .boxed()
        .flatMap(station -> at(model, station));
  }

  public static Stream<MachineMetric> at(Model model, int station) {
    StationSpec spec = model.stations().get(station);
    return Metrics.OF_MACHINES.stream()
        .filter(metric -> metric.appliesTo.test(spec))
        .map(metric -> new MachineMetric(spec.name() + "." + metric.key, station, metric));
  }

  /** Whether a name ends like one. */
  public static boolean isNamed(String name) {
    return Metrics.OF_MACHINES.stream().anyMatch(metric -> name.endsWith("." + metric.key));
  }

  /** A station's totals in a run, since time 0. */
  static MachineTotals read(Model model, int station, FlowRun run, MachineMonitor monitor) {
    ByClass<Double> cycles = model.stations().get(station).machines().idealCycle();
    double ideal = 0;
    double completed = 0;
    for (int source = 0; source < model.sources().size(); source++) {
      double parts = (double) run.totals(station, source).completed();
      ideal += parts * requireNonNullElse(cycles.of(source), 0.0);
      completed += parts;
    }
    return MachineTotals.of(
        monitor.times(station),
        monitor.timeAsBottleneck(station),
        ideal,
        completed,
        (double) monitor.scrapped(station),
        monitor.servers(station, MachineState.DOWN),
        monitor.present(station));
  }
}
