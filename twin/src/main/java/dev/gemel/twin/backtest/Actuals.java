package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Intake;
import dev.gemel.twin.internal.metric.MetricDefinition;
import dev.gemel.twin.internal.metric.StationMetric;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.model.Model;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.stream.Stream;

/** The observed metrics: the mirror's cumulative totals, read at chosen times of a log. */
final class Actuals {
  private final Model model;
  private final List<StationMetric> measures;
  private final long window;
  private final Map<Long, Totals[]> totals = new HashMap<>();
  private final Map<Long, double[]> values = new HashMap<>();
  private final Mirror mirror;
  private final ArrayDeque<Long> pending;

  /** Reads the totals at each moment; windows of this length must start and end at those. */
  Actuals(Model model, Iterable<Event> log, long window, NavigableSet<Long> moments) {
    this.model = model;
    this.window = window;
    measures = StationMetric.all(model);
    mirror = new Mirror(model);
    pending = new ArrayDeque<>(moments);
    Intake.inOrder(
        model,
        log,
        instant -> {
          readBefore(instant.get(0).event().time());
          mirror.apply(instant, MirrorListener.IGNORED);
        });
    readBefore(Long.MAX_VALUE);
  }

  /** Each measure's value over the window that starts here. */
  double[] window(long start) {
    return values.computeIfAbsent(
        start,
        key -> {
          Totals[] before = requireNonNull(totals.get(start));
          Totals[] after = requireNonNull(totals.get(start + window));
          double[] result = new double[measures.size()];
          Arrays.setAll(
              result,
              i -> measures.get(i).metric().of(after[i].since(before[i]), Event.seconds(window)));
          return result;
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
            && Stream.of(Phase.SETUP, Phase.WRAP_UP, Phase.UP).noneMatch(phases::contains));
  }

  private void readBefore(long time) {
    while (!pending.isEmpty() && pending.getFirst() < time) {
      double now = Event.seconds(pending.getFirst());
      totals.put(
          pending.removeFirst(),
          StationMetric.read(
              measures,
              model.sources().size(),
              (station, source) -> mirror.totals(station, source, now)));
    }
  }
}
