package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.MirrorListener;
import dev.gemel.twin.model.Model;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The observed waits and times in the system behind the metrics of single entities. */
final class EntityActuals implements MirrorListener {
  private record Ended(double time, double duration) {}

  final List<EntityMetric> metrics;
  private final List<List<Ended>> ended = new ArrayList<>();
  private final List<Ended> exits = new ArrayList<>();

  /** By time and metric, the waits that were going on. */
  private final Map<Long, double[][]> open = new HashMap<>();

  EntityActuals(Model model) {
    metrics = EntityMetric.all(model);
    metrics.forEach(metric -> ended.add(new ArrayList<>()));
  }

  @Override
  public void waitEnded(int station, int source, double wait, double time) {
    for (int i = 0; i < metrics.size(); i++) {
      if (metrics.get(i).station() == station && isOf(metrics.get(i), source)) {
        ended.get(i).add(new Ended(time, wait));
      }
    }
  }

  @Override
  public void exited(EntityHistory entity, double time) {
    waitEnded(-1, entity.source(), time - entity.enteredAt(), time);
    exits.add(new Ended(time, time - entity.enteredAt()));
  }

  /** The mirror must have had every event up to this time, and no other. */
  void read(long time, Mirror mirror) {
    open.put(
        time,
        metrics.stream()
            .map(
                metric ->
                    metric.kind() == EntityMetric.Kind.PERCENTILE
                        ? new double[0]
                        : mirror.station(metric.station()).waiting().stream()
                            .filter(stay -> isOf(metric, stay.source()))
                            .mapToDouble(stay -> Event.seconds(time) - stay.since())
                            .toArray())
            .toArray(double[][]::new));
  }

  /** Must follow the last event, since exits are reported late. */
  void finish() {
    Stream.concat(ended.stream(), Stream.of(exits))
        .forEach(each -> each.sort(Comparator.comparingDouble(Ended::time)));
  }

  double between(int metric, long from, long until) {
    return metrics
        .get(metric)
        .of(durations(ended.get(metric), from, until), requireNonNull(open.get(until))[metric]);
  }

  /** The times in the system of those that left it after a service. */
  double[] exits(long from, long until) {
    return durations(exits, from, until);
  }

  private static double[] durations(List<Ended> all, long from, long until) {
    return all.subList(after(all, from), after(all, until)).stream()
        .mapToDouble(Ended::duration)
        .toArray();
  }

  private static int after(List<Ended> all, long time) {
    return -1
        - Collections.binarySearch(
            all, new Ended(Event.seconds(time), 0), (each, key) -> each.time <= key.time ? -1 : 1);
  }

  private static boolean isOf(EntityMetric metric, int source) {
    return metric.source() < 0 || metric.source() == source;
  }
}
