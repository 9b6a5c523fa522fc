package dev.gemel.twin.internal.metric;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.Visit;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All the metrics of a model's runs: those of each station, and then those of the system. */
public final class MetricSet {
  /** Fewer entities than this still waiting are no backlog. */
  private static final int MIN_BACKLOG = 10;

  private final List<String> names = new ArrayList<>();
  private final List<StationMetric> ofStations;
  private final int sources;
  private final Model model;

  /** A run's totals at one time. Those of the system are for all classes, and then for each. */
  public record RunTotals(double time, List<Totals> stations, List<SystemTotals> system) {
    private Totals since(RunTotals before, int metric) {
      return stations.get(metric).since(before.stations.get(metric));
    }
  }

  public MetricSet(Model model) {
    this.model = model;
    ofStations = StationMetric.all(model);
    sources = model.sources().size();
    ofStations.forEach(metric -> names.add(metric.name()));
    Stream.concat(
            Stream.of(""),
            model.sourceNames().stream().filter(name -> sources > 1).map(name -> name + "."))
        .forEach(
            owner ->
                Metrics.OF_SYSTEM.forEach(metric -> names.add("system." + owner + metric.key)));
  }

  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  /** The totals before anything has happened. */
  public RunTotals blank() {
    return new RunTotals(
        0,
        Collections.nCopies(ofStations.size(), Totals.NONE),
        Collections.nCopies(sources + 1, SystemTotals.NONE));
  }

  public RunTotals read(FlowRun run, double time) {
    List<SystemTotals> system = new ArrayList<>(List.of(SystemTotals.NONE));
    for (int source = 0; source < sources; source++) {
      SystemTotals own = run.systemTotals(source);
      system.set(0, system.get(0).with(own));
      if (sources > 1) {
        system.add(own);
      }
    }
    return new RunTotals(
        time, Arrays.asList(StationMetric.read(ofStations, sources, run::totals)), system);
  }

  /** Each metric's value over a window. */
  public double[] between(RunTotals before, RunTotals after) {
    double length = after.time - before.time;
    double[] values = new double[names.size()];
    int at = 0;
    for (; at < ofStations.size(); at++) {
      values[at] = ofStations.get(at).metric().of(after.since(before, at), length);
    }
    for (int i = 0; i < after.system.size(); i++) {
      SystemTotals totals = after.system.get(i).since(before.system.get(i));
      for (MetricDefinition<SystemTotals> metric : Metrics.OF_SYSTEM) {
        values[at++] = metric.of(totals, length);
      }
    }
    return values;
  }

  /** One metric's term for a part of the horizon. */
  public MetricDefinition.Term term(int metric, RunTotals before, RunTotals after, double horizon) {
    double length = after.time - before.time;
    if (metric < ofStations.size()) {
      return ofStations.get(metric).metric().term(after.since(before, metric), length, horizon);
    }
    int index = metric - ofStations.size();
    int owner = index / Metrics.OF_SYSTEM.size();
    return Metrics.OF_SYSTEM
        .get(index % Metrics.OF_SYSTEM.size())
        .term(after.system.get(owner).since(before.system.get(owner)), length, horizon);
  }

  /** A station at which most arrivals of a window, and more than a few, are still waiting. */
  public Optional<String> backlog(RunTotals before, RunTotals after) {
    for (int at = 0; at < ofStations.size(); at++) {
      Totals totals = after.since(before, at);
      if (ofStations.get(at).source() < 0
          && totals.arrivals() - totals.lost() > 2 * totals.leftQueue() + MIN_BACKLOG) {
        return Optional.of(model.stations().get(ofStations.get(at).station()).name());
      }
    }
    return Optional.empty();
  }

  /** The totals as if those who still wait had left now, wherever that makes a metric worse. */
  public RunTotals withCensoredWaits(RunTotals before, RunTotals after, FlowRun run) {
    Map<Integer, List<Visit>> waiting =
        run.unfinishedVisits().stream()
            .filter(visit -> Double.isNaN(visit.started()))
            .collect(Collectors.groupingBy(Visit::station));
    List<Totals> stations = new ArrayList<>(after.stations);
    for (int at = 0; at < ofStations.size(); at++) {
      StationMetric of = ofStations.get(at);
      if (of.metric().censoringLimit != null) {
        double value = of.metric().of(after.since(before, at), after.time - before.time);
        double limit = of.metric().censoringLimit.of(model.stations().get(of.station()), value);
        DoubleSummaryStatistics waits =
            waiting.getOrDefault(of.station(), List.of()).stream()
                .filter(visit -> of.source() < 0 || visit.source() == of.source())
                .mapToDouble(visit -> after.time - visit.arrived())
                .filter(wait -> wait > limit)
                .summaryStatistics();
        stations.set(at, stations.get(at).with(Totals.ofWaits(waits.getCount(), waits.getSum())));
      }
    }
    return new RunTotals(after.time, stations, after.system);
  }
}
