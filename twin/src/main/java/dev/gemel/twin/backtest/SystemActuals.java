package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.model.Model;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.math3.stat.StatUtils;

/** The observed metrics of the whole system. */
final class SystemActuals {
  static final List<String> NAMES =
      List.of("system.throughput", "system.time_in_system", "system.work_in_progress");

  private final Model model;

  /** By station, how many it holds. */
  private final int[] present;

  private int total;
  private double counted = Double.NaN;
  private double presence;

  /** The number present at some time, and its integral so far. */
  private record Level(int present, double presence) {}

  private final Map<Long, Level> levels = new HashMap<>();

  SystemActuals(Model model) {
    this.model = model;
    present = new int[model.stations().size()];
  }

  /** Entities between stations, and parts of others, are not seen as the runs count them. */
  boolean isObserved() {
    return model.stations().stream()
        .noneMatch(
            station ->
                station.timings().containsKey(Phase.TRANSPORT) || station.rules().kit() != null);
  }

  /** The mirror has just had these events. */
  void changed(List<Observation> instant, Mirror mirror) {
    countUntil(instant.get(0).seconds());
    Observation.forStations(
        instant,
        station -> {
          total -= present[station];
          present[station] = mirror.waiting(station) + mirror.inService(station);
          total += present[station];
        });
  }

  void read(long time) {
    countUntil(Event.seconds(time));
    levels.put(time, new Level(total, presence));
  }

  int presentAt(long time) {
    return requireNonNull(levels.get(time)).present;
  }

  /** In the order of the names, given the times in the system of those that left. */
  double[] between(long from, long until, double[] left) {
    return new double[] {
      left.length,
      left.length == 0 ? 0 : StatUtils.mean(left),
      (requireNonNull(levels.get(until)).presence - requireNonNull(levels.get(from)).presence)
          / Event.seconds(until - from)
    };
  }

  private void countUntil(double now) {
    presence += total == 0 ? 0 : total * (now - counted);
    counted = now;
  }
}
