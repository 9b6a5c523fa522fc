package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.model.Feed;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Where entities enter and go on to. An entity's next step is its next arrival, as in the mirror.
 */
final class RouteSurvey {
  private static final int MAX_ENTITIES = 1_000_000;

  /**
   * After this long an id is taken to be used again; sooner if it comes back to the same station.
   */
  private static final double MAX_TRANSFER = 7 * 86_400;

  /**
   * Its last arrival, when that visit ended (NaN while it goes on), when any did, and how many go
   * on.
   */
  private record Last(String station, String entity, double ended, double heard, int open) {}

  /** By class or station, then by the station that came next. */
  final Map<String, Map<String, Long>> entries = new TreeMap<>();

  final Map<String, Map<String, Long>> moves = new HashMap<>();
  final Map<String, Long> exits = new HashMap<>();

  /** By class, the entries at the instant of the one before. */
  final Map<String, Long> together = new HashMap<>();

  /** By station, the moves from it that took a second or more, and the longest. */
  final Map<String, Long> slowMoves = new HashMap<>();

  final Map<String, Double> longestMove = new HashMap<>();
  private final Map<String, Long> lastEntry = new HashMap<>();
  private final LinkedHashMap<String, Last> last = new LinkedHashMap<>();

  void take(Event event) {
    String whole = EntityHistory.parentId(event.entity());
    Last before = last.get(whole);
    double now = Event.seconds(event.time());
    if (event.type() == EventType.ARRIVE) {
      arrive(event, before, now);
      last.remove(whole);
      last.put(
          whole,
          new Last(
              event.station(),
              event.entity(),
              Double.NaN,
              now,
              before == null ? 1 : before.open + 1));
      if (last.size() > MAX_ENTITIES) {
        exit(requireNonNull(last.remove(last.keySet().iterator().next())));
      }
    } else if (before != null && event.type() != EventType.START) {
      boolean latest =
          before.station.equals(event.station()) && before.entity.equals(event.entity());
      if (latest && event.type() == EventType.ABANDON) {
        last.remove(whole);
      } else {
        last.put(
            whole,
            new Last(
                before.station,
                before.entity,
                latest ? now : before.ended,
                now,
                Math.max(0, before.open - 1)));
      }
    }
  }

  private void arrive(Event event, @Nullable Last before, double now) {
    double gap = before == null || Double.isNaN(before.ended) ? 0 : now - before.ended;
    if (before != null
        && Math.min(gap, now - before.heard)
            <= (before.open == 0 && before.station.equals(event.station())
                ? Feed.USUAL.transferWithin()
                : MAX_TRANSFER)) {
      count(moves, before.station, event.station());
      slowMoves.merge(before.station, gap >= 1 ? 1L : 0, Long::sum);
      longestMove.merge(before.station, gap, Math::max);
      return;
    }
    Optional.ofNullable(before).ifPresent(this::exit);
    count(entries, event.source(), event.station());
    together.merge(
        event.source(),
        Objects.equals(lastEntry.put(event.source(), event.time()), event.time()) ? 1L : 0,
        Long::sum);
  }

  /** Those who finished lately may still have been on their way. */
  void conclude(double end) {
    last.values().stream()
        .filter(visit -> end - visit.ended >= longestMove.getOrDefault(visit.station, 0.0))
        .forEach(this::exit);
  }

  private void exit(Last visit) {
    exits.merge(visit.station, 1L, Long::sum);
  }

  private static void count(Map<String, Map<String, Long>> counts, String from, String to) {
    counts.computeIfAbsent(from, key -> new TreeMap<>()).merge(to, 1L, Long::sum);
  }

  /** From a station, the largest first. One from which none has left yet is given an exit. */
  List<Outline.Flow> from(String station) {
    Set<String> reached = new HashSet<>(Set.of(station));
    for (Deque<String> ahead = new ArrayDeque<>(reached);
        !ahead.isEmpty() && reached.stream().noneMatch(exits::containsKey); ) {
      moves.getOrDefault(ahead.remove(), Map.of()).keySet().stream()
          .filter(reached::add)
          .forEach(ahead::add);
    }
    boolean exit = exits.containsKey(station) || reached.stream().noneMatch(exits::containsKey);
    return flows(
        moves.getOrDefault(station, Map.of()),
        exit ? Stream.of(new Outline.Flow(null, exits.getOrDefault(station, 0L))) : Stream.empty());
  }

  static List<Outline.Flow> flows(Map<String, Long> counts, Stream<Outline.Flow> more) {
    return Stream.concat(
            counts.entrySet().stream()
                .map(count -> new Outline.Flow(count.getKey(), count.getValue())),
            more)
        .sorted(Comparator.comparingLong(flow -> -flow.count()))
        .toList();
  }
}
