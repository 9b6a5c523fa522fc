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

/** Counts entries and transfers. An entity's next step is its next arrival, as in the mirror. */
final class RouteSurvey {
  private static final int MAX_ENTITIES = 1_000_000;

  /** After this long an id counts as a new entity; sooner if it returns to the same station. */
  private static final double MAX_TRANSFER = 7 * 86_400;

  /**
   * An entity's latest visit: {@code ended} is NaN while it lasts, {@code seen} is the time of its
   * latest event other than a start, and {@code open} counts its unfinished visits.
   */
  private record LastVisit(String station, String entity, double ended, double seen, int open) {}

  /** By class or station, then by the station that came next. */
  final Map<String, Map<String, Long>> entries = new TreeMap<>();

  final Map<String, Map<String, Long>> moves = new HashMap<>();
  final Map<String, Long> exits = new HashMap<>();

  /** By class, the entries that are simultaneous with the previous one. */
  final Map<String, Long> simultaneous = new HashMap<>();

  /** By station, the moves from it that took a second or more, and the longest. */
  final Map<String, Long> slowMoves = new HashMap<>();

  final Map<String, Double> longestMove = new HashMap<>();
  private final Map<String, Long> lastEntry = new HashMap<>();
  private final LinkedHashMap<String, LastVisit> last = new LinkedHashMap<>();

  void add(Event event) {
    String id = EntityHistory.parentId(event.entity());
    LastVisit before = last.get(id);
    double now = Event.seconds(event.time());
    if (event.type() == EventType.ARRIVE) {
      arrive(event, before, now);
      int open = before == null ? 1 : before.open + 1;
      last.remove(id);
      last.put(id, new LastVisit(event.station(), event.entity(), Double.NaN, now, open));
      if (last.size() > MAX_ENTITIES) {
        exit(requireNonNull(last.remove(last.keySet().iterator().next())));
      }
    } else if (before != null && event.type() != EventType.START) {
      boolean latest =
          before.station.equals(event.station()) && before.entity.equals(event.entity());
      if (latest && event.type() == EventType.ABANDON) {
        last.remove(id);
      } else {
        double ended = latest ? now : before.ended;
        int open = Math.max(0, before.open - 1);
        last.put(id, new LastVisit(before.station, before.entity, ended, now, open));
      }
    }
  }

  private void arrive(Event event, @Nullable LastVisit before, double now) {
    double gap = before == null || Double.isNaN(before.ended) ? 0 : now - before.ended;
    if (before != null
        && Math.min(gap, now - before.seen)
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
    if (Objects.equals(lastEntry.put(event.source(), event.time()), event.time())) {
      simultaneous.merge(event.source(), 1L, Long::sum);
    }
  }

  /** Counts the final exits. Entities that finished recently may still be in transit. */
  void finish(double end) {
    last.values().stream()
        .filter(visit -> end - visit.ended >= longestMove.getOrDefault(visit.station, 0.0))
        .forEach(this::exit);
  }

  private void exit(LastVisit visit) {
    exits.merge(visit.station, 1L, Long::sum);
  }

  static long total(Map<?, Long> counts) {
    return counts.values().stream().mapToLong(count -> count).sum();
  }

  private static void count(Map<String, Map<String, Long>> counts, String from, String to) {
    counts.computeIfAbsent(from, key -> new TreeMap<>()).merge(to, 1L, Long::sum);
  }

  /** The flows from a station, largest first. It gets an exit if none is reachable from it. */
  List<Outline.FlowCount> from(String station) {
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
        exit
            ? Stream.of(new Outline.FlowCount(null, exits.getOrDefault(station, 0L)))
            : Stream.empty());
  }

  static List<Outline.FlowCount> flows(Map<String, Long> counts, Stream<Outline.FlowCount> more) {
    return Stream.concat(
            counts.entrySet().stream()
                .map(count -> new Outline.FlowCount(count.getKey(), count.getValue())),
            more)
        .sorted(Comparator.comparingLong(flow -> -flow.count()))
        .toList();
  }
}
