package dev.gemel.twin.internal.discovery;

import dev.gemel.twin.event.Event;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The latest served visits of each station, with the spare columns of the log. */
final class VisitSample {
  private static final int MAX_VISITS = 10_000;

  /** Times are seconds since the epoch. */
  record ServedVisit(double arrived, double started, double ended, Map<String, String> columns) {
    double service() {
      return ended - started;
    }

    /** NaN if the column is empty, or no number. */
    double number(String column) {
      try {
        return Double.parseDouble(columns.getOrDefault(column, "NaN"));
      } catch (NumberFormatException e) {
        return Double.NaN;
      }
    }
  }

  private final Map<String, Deque<ServedVisit>> visits = new HashMap<>();

  /** The events must be in order of time. */
  VisitSample(Iterable<Event> log) {
    Map<List<String>, ServedVisit> open = new HashMap<>();
    for (Event event : log) {
      double now = Event.seconds(event.time());
      List<String> key = List.of(event.station(), event.entity());
      switch (event.type()) {
        case ARRIVE ->
            open.put(key, new ServedVisit(now, Double.NaN, Double.NaN, event.attributes()));
        case START ->
            open.computeIfPresent(
                key,
                (same, visit) -> new ServedVisit(visit.arrived, now, Double.NaN, visit.columns));
        case END -> ended(event.station(), open.remove(key), now);
        case ABANDON -> open.remove(key);
        default -> {}
      }
    }
  }

  List<ServedVisit> at(String station) {
    return List.copyOf(visits.getOrDefault(station, new ArrayDeque<>()));
  }

  private void ended(String station, @Nullable ServedVisit visit, double now) {
    if (visit != null && !Double.isNaN(visit.started)) {
      Deque<ServedVisit> latest = visits.computeIfAbsent(station, name -> new ArrayDeque<>());
      latest.add(new ServedVisit(visit.arrived, visit.started, now, visit.columns));
      if (latest.size() > MAX_VISITS) {
        latest.removeFirst();
      }
    }
  }
}
