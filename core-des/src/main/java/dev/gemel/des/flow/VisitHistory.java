package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How often an entity has come to each station: an immutable list, so that copies can share it. */
record VisitHistory(int station, int count, @Nullable VisitHistory rest) {
  static int count(@Nullable VisitHistory history, int station) {
    for (VisitHistory it = history; it != null; it = it.rest) {
      if (it.station == station) {
        return it.count;
      }
    }
    return 0;
  }

  static VisitHistory plus(@Nullable VisitHistory history, int station) {
    if (count(history, station) == 0) {
      return new VisitHistory(station, 1, history);
    }
    VisitHistory first = requireNonNull(history);
    return first.station == station
        ? new VisitHistory(station, first.count + 1, first.rest)
        : new VisitHistory(first.station, first.count, plus(first.rest, station));
  }

  static @Nullable VisitHistory of(Map<Integer, Integer> counts) {
    VisitHistory history = null;
    for (Map.Entry<Integer, Integer> entry : counts.entrySet()) {
      history = new VisitHistory(entry.getKey(), entry.getValue(), history);
    }
    return history;
  }

  static Map<Integer, Integer> toMap(@Nullable VisitHistory history) {
    Map<Integer, Integer> counts = new TreeMap<>();
    for (VisitHistory it = history; it != null; it = it.rest) {
      counts.put(it.station, it.count);
    }
    return counts;
  }
}
