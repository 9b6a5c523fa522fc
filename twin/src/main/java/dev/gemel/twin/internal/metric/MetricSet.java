package dev.gemel.twin.internal.metric;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.MachineMonitor;
import dev.gemel.des.flow.SystemTotals;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.Visit;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All the metrics of a model's runs: those of each station, then those of the system, those of
 * machines and of rules, and then those of single entities that it lists.
 */
public final class MetricSet {
  /** Fewer entities than this still waiting are no backlog. */
  private static final int MIN_BACKLOG = 10;

  private final List<String> names = new ArrayList<>();
  private final List<StationMetric> ofStations;
  private final List<MachineMetric> ofMachines;
  private final List<PolicyMetric> ofRules;
  private final List<EntityMetric> ofEntities;
  private final EntityRecorder.Groups groups;
  private final int sources;
  private final Model model;

  /** A run's totals at one time. Those of the system are for all classes, and then for each. */
  public record RunTotals(
      double time,
      List<Totals> stations,
      List<SystemTotals> system,
      List<MachineTotals> machines,
      List<Double> rules,
      EntityRecorder.@Nullable Mark entities,
      boolean censored) {
    private Totals since(RunTotals before, int metric) {
      return stations.get(metric).since(before.stations.get(metric));
    }

    private MachineTotals since(RunTotals before, MachineMetric of) {
      return machines.get(of.station()).since(before.machines.get(of.station()));
    }
  }

  public MetricSet(Model model) {
    this(model, true);
  }

  /** {@code ofClasses} says whether each class is measured at each station. */
  public MetricSet(Model model, boolean ofClasses) {
    this.model = model;
    ofStations = StationMetric.all(model, ofClasses);
    sources = model.sources().size();
    ofStations.forEach(metric -> names.add(metric.name()));
    Stream.concat(
            Stream.of(""),
            model.sourceNames().stream().filter(name -> sources > 1).map(name -> name + "."))
        .forEach(
            owner ->
                Metrics.OF_SYSTEM.forEach(metric -> names.add("system." + owner + metric.key)));
    ofMachines = MachineMetric.all(model);
    ofMachines.forEach(metric -> names.add(metric.name()));
    ofRules = PolicyMetric.all(model);
    ofRules.forEach(metric -> names.add(metric.name()));
    ofEntities = EntityMetric.all(model);
    ofEntities.forEach(metric -> names.add(metric.name()));
    groups = new EntityRecorder.Groups(ofEntities, model);
  }

  /** How many metrics count toward the limits on a forecast's size. */
  public int size() {
    return names.size()
        - (int)
            ofEntities.stream()
                .filter(metric -> metric.kind() != EntityMetric.Kind.PERCENTILE)
                .count();
  }

  /** Whether a run must keep a value for each entity. */
  public boolean hasPercentiles() {
    return ofEntities.stream().anyMatch(metric -> metric.kind() == EntityMetric.Kind.PERCENTILE);
  }

  /** It must be made before the run moves. */
  public EntityRecorder recorder(FlowRun run) {
    return new EntityRecorder(groups, run);
  }

  /** It too must be made before the run moves. Null if no metric needs one. */
  public @Nullable MachineMonitor monitor(FlowRun run, InitialState initial) {
    return ofMachines.isEmpty() ? null : run.monitorMachines(initial);
  }

  /** Reads one count of a run since time 0, more cheaply than all metrics are. */
  public ToDoubleFunction<FlowRun> counter(String name) {
    for (StationMetric of : ofStations) {
      if (of.name().equals(name) && of.metric().isCount()) {
        return run ->
            of.metric()
                .of(
                    of.source() < 0
                        ? run.totals(of.station())
                        : run.totals(of.station(), of.source()),
                    1);
      }
    }
    int index = names.indexOf(name) - ofStations.size();
    if (index < 0 || !name.endsWith(".throughput")) {
      throw new BadInputException(
          quote(name)
              + " is not a count of this model; name one like system.throughput or "
              + model.stations().get(0).name()
              + ".completed");
    }
    int source = index / Metrics.OF_SYSTEM.size() - 1;
    return run ->
        (double)
            (source < 0 ? IntStream.range(0, sources) : IntStream.of(source))
                .mapToLong(each -> run.systemTotals(each).finished())
                .sum();
  }

  public List<String> names() {
    return Collections.unmodifiableList(names);
  }

  /** The totals before anything has happened. */
  public RunTotals blank() {
    return new RunTotals(
        0,
        Collections.nCopies(ofStations.size(), Totals.NONE),
        Collections.nCopies(sources + 1, SystemTotals.NONE),
        Collections.nCopies(model.stations().size(), MachineTotals.NONE),
        Collections.nCopies(ofRules.size(), 0.0),
        null,
        false);
  }

  public RunTotals read(
      FlowRun run, EntityRecorder recorder, @Nullable MachineMonitor monitor, double time) {
    List<SystemTotals> system = new ArrayList<>(List.of(SystemTotals.NONE));
    for (int source = 0; source < sources; source++) {
      SystemTotals own = run.systemTotals(source);
      system.set(0, system.get(0).with(own));
      if (sources > 1) {
        system.add(own);
      }
    }
    return new RunTotals(
        time,
        Arrays.asList(StationMetric.read(ofStations, sources, run::totals)),
        system,
        monitor == null
            ? List.of()
            : IntStream.range(0, model.stations().size())
                .mapToObj(station -> MachineMetric.read(model, station, run, monitor))
                .toList(),
        ofRules.stream().map(metric -> metric.total().applyAsDouble(run, time)).toList(),
        recorder.mark(),
        false);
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
    for (MachineMetric of : ofMachines) {
      values[at++] = of.metric().of(after.since(before, of), length);
    }
    for (int i = 0; i < ofRules.size(); i++) {
      values[at++] = ofRules.get(i).metric().of(after.rules.get(i) - before.rules.get(i), length);
    }
    for (int i = 0; i < ofEntities.size(); i++) {
      values[at++] = requireNonNull(after.entities).since(before.entities, i, after.censored);
    }
    return values;
  }

  /** Whether the terms of a window's parts add up to its own. */
  public boolean isAdditive(int metric) {
    return metric < names.size() - ofEntities.size();
  }

  /** One metric's term for a part of the horizon. */
  public MetricDefinition.Term term(int metric, RunTotals before, RunTotals after, double horizon) {
    double length = after.time - before.time;
    if (metric < ofStations.size()) {
      return ofStations.get(metric).metric().term(after.since(before, metric), length, horizon);
    }
    if (!isAdditive(metric)) {
      return new MetricDefinition.Term(
          requireNonNull(after.entities)
              .since(before.entities, metric - names.size() + ofEntities.size(), false),
          1);
    }
    int ofRule = metric - (names.size() - ofEntities.size() - ofRules.size());
    if (ofRule >= 0) {
      return ofRules
          .get(ofRule)
          .metric()
          .term(after.rules.get(ofRule) - before.rules.get(ofRule), length, horizon);
    }
    int ofMachine = ofRule + ofMachines.size();
    if (ofMachine >= 0) {
      MachineMetric of = ofMachines.get(ofMachine);
      return of.metric().term(after.since(before, of), length, horizon);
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
    return new RunTotals(
        after.time, stations, after.system, after.machines, after.rules, after.entities, true);
  }
}
