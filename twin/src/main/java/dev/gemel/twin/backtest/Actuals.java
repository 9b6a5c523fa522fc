package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Totals;
import dev.gemel.inference.score.Draws;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.internal.metric.MachineMetric;
import dev.gemel.twin.internal.metric.MachineTotals;
import dev.gemel.twin.internal.metric.MetricDefinition;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/** The observed metrics: the mirror's cumulative totals, read at chosen times of a log. */
final class Actuals {
  private final Model model;
  private final List<StationMetric> measures;
  private final long window;
  private final Map<Long, Totals[]> totals = new HashMap<>();
  private final Map<Long, double[]> values = new HashMap<>();
  private final List<MachineMetric> ofMachines;
  private final Map<Long, List<MachineTotals>> machineTotals = new HashMap<>();
  private final Mirror mirror;
  private final EntityActuals entities;
  private final SystemActuals system;
  private final ArrayDeque<Long> pending;
  private double last = Double.NaN;

  /** Reads the totals at each moment; windows of this length must start and end at those. */
  Actuals(Model model, Iterable<Event> log, long window, NavigableSet<Long> moments) {
    this.model = model;
    this.window = window;
    measures = StationMetric.all(model);
    ofMachines = MachineMetric.all(model);
    mirror = new Mirror(model);
    entities = new EntityActuals(model);
    system = new SystemActuals(model);
    pending = new ArrayDeque<>(moments);
    Intake.inOrder(
        model,
        log,
        instant -> {
          readBefore(instant.get(0).event().time());
          last = instant.get(0).seconds();
          mirror.apply(instant, entities);
          system.changed(instant, mirror);
        });
    readBefore(Long.MAX_VALUE);
    if (!Double.isNaN(last)) {
      mirror.conclude(last, entities);
    }
    entities.finish();
  }

  /** Those of the stations' totals, of single entities, of the system, and of machines. */
  List<String> names() {
    return Stream.of(
            measures.stream().map(StationMetric::name),
            entities.metrics.stream().map(EntityMetric::name),
            SystemActuals.NAMES.stream(),
            ofMachines.stream().map(MachineMetric::name))
        .flatMap(names -> names)
        .toList();
  }

  boolean isObserved(int index) {
    if (index < measures.size()) {
      return isObserved(measures.get(index));
    }
    if (isOfMachines(index)) {
      MachineMetric of = ofMachines.get(index - firstOfMachines());
      return mirror.observes(of.station(), of.metric().data());
    }
    boolean ofSystem = index >= measures.size() + entities.metrics.size();
    if (ofSystem && !system.isObserved()) {
      return false;
    }
    int station = ofSystem ? -1 : entities.metrics.get(index - measures.size()).station();
    return (station < 0 ? IntStream.range(0, model.stations().size()) : IntStream.of(station))
        .allMatch(at -> mirror.observes(at, MetricDefinition.Data.ENTITY_EVENTS));
  }

  boolean isOfMachines(int index) {
    return index >= firstOfMachines();
  }

  private int firstOfMachines() {
    return measures.size() + entities.metrics.size() + SystemActuals.NAMES.size();
  }

  /** Each measure's value over the window that starts here. */
  double[] window(long start) {
    return values.computeIfAbsent(
        start,
        key -> {
          Totals[] before = requireNonNull(totals.get(start));
          Totals[] after = requireNonNull(totals.get(start + window));
          double[] result = new double[measures.size() + entities.metrics.size()];
          Arrays.setAll(
              result,
              i ->
                  i >= measures.size()
                      ? entities.between(i - measures.size(), start, start + window)
                      : measures
                          .get(i)
                          .metric()
                          .of(after[i].since(before[i]), Event.seconds(window)));
          return MathArrays.concatenate(
              result,
              system.between(start, start + window, entities.exits(start, start + window)),
              ofMachines.stream()
                  .mapToDouble(
                      of ->
                          of.metric()
                              .of(
                                  machines(start + window, of).since(machines(start, of)),
                                  Event.seconds(window)))
                  .toArray());
        });
  }

  /**
   * Whether a measure can be read off the log at all. Utilisation needs the servers on duty, and
   * all their busy time between a start and an end.
   */
  boolean isObserved(StationMetric measure) {
    Set<Phase> phases = model.stations().get(measure.station()).timings().keySet();
    MetricDefinition.Data needed = measure.metric().data();
    if (!mirror.observes(measure.station(), MetricDefinition.Data.ENTITY_EVENTS)) {
      return measure.source() < 0 && mirror.observes(measure.station(), needed);
    }
    return needed != MetricDefinition.Data.BUSY_TIME
        || (mirror.station(measure.station()).duty().isKnown()
            && Stream.of(Phase.SETUP, Phase.WRAP_UP, Phase.REPAIR).noneMatch(phases::contains));
  }

  private MachineTotals machines(long time, MachineMetric of) {
    return requireNonNull(machineTotals.get(time)).get(of.station());
  }

  private void readBefore(long time) {
    while (!pending.isEmpty() && pending.getFirst() < time) {
      double now = Event.seconds(pending.getFirst());
      entities.read(pending.getFirst(), mirror);
      system.read(pending.getFirst());
      if (!ofMachines.isEmpty()) {
        machineTotals.put(
            pending.getFirst(),
            IntStream.range(0, model.stations().size())
                .mapToObj(station -> mirror.machineTotals(station, now))
                .toList());
      }
      totals.put(
          pending.removeFirst(),
          StationMetric.read(
              measures,
              model.sources().size(),
              (station, source) -> mirror.totals(station, source, now)));
    }
  }

  /** Each station's totals over the window that starts here. */
  List<Totals> totals(long start) {
    Totals[] before = requireNonNull(totals.get(start));
    Totals[] after = requireNonNull(totals.get(start + window));
    return IntStream.range(0, measures.size())
        .filter(i -> measures.get(i).source() < 0 && measures.get(i).metric() == Metrics.ARRIVALS)
        .mapToObj(i -> after[i].since(before[i]))
        .toList();
  }

  /** One measure's values in the windows that start at these times. */
  Draws over(List<Long> starts, int measure) {
    return new Draws(starts.stream().mapToDouble(t -> window(t)[measure]).toArray());
  }

  /** How many entities all stations held at one of the moments. */
  int presentAt(long time) {
    return system.presentAt(time);
  }
}
