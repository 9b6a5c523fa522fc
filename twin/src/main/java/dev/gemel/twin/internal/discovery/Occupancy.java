package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.model.Calendar;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * How many servers of a station were busy through the week. A start shows that at least so many
 * were on duty, and a queue that no more were.
 */
final class Occupancy {
  private static final int DAY = 48;
  private static final int WEEK = 7 * DAY;
  private static final double SLOT = 1800;

  /** A number of servers explains a queue if they were all busy for this share of its time. */
  static final double EXPLAINED = 0.85;

  private static final int MAX_CHANGES_A_DAY = 5;

  private final ZoneId zone;

  /** By half hour of the week, and within it by the number busy. */
  private final Map<Integer, TreeMap<Integer, Double>> queuedTime = new HashMap<>();

  private final int[] mostAtAStart = new int[WEEK];
  private final TreeMap<Integer, Long> starts = new TreeMap<>();
  private final Set<Long> days = new HashSet<>();

  Occupancy(ZoneId zone) {
    this.zone = zone;
  }

  void started(double time, int busy) {
    mostAtAStart[slot(time)] = Math.max(mostAtAStart[slot(time)], busy);
    starts.merge(busy, 1L, Long::sum);
    days.add((long) (time / 86_400));
  }

  /** Beyond two weeks, a queue that stands still says no more. */
  void queued(double from, double until, int busy) {
    for (double time = from, next; time < Math.min(until, from + 2 * WEEK * SLOT); time = next) {
      next = Math.min(until, (Math.floor(time / SLOT) + 1) * SLOT);
      queuedTime
          .computeIfAbsent(slot(time), slot -> new TreeMap<>())
          .merge(busy, next - time, Double::sum);
    }
  }

  /** The most that were busy, but for rare overlaps, which are likelier faults of the log. */
  int most() {
    long rare = starts.values().stream().mapToLong(count -> count).sum() / 200;
    for (Map.Entry<Integer, Long> level : starts.descendingMap().entrySet()) {
      rare -= level.getValue();
      if (rare < 0 || explains(slot -> level.getKey()) > 0.5) {
        return level.getKey();
      }
    }
    return 1;
  }

  double queuedTime() {
    return queuedTime.values().stream()
        .flatMap(times -> times.values().stream())
        .mapToDouble(time -> time)
        .sum();
  }

  /** The share of the time with a queue in which so many were busy; NaN if there never was one. */
  double explains(IntUnaryOperator servers) {
    return queuedTime.entrySet().stream()
            .mapToDouble(
                slot ->
                    slot.getValue().tailMap(servers.applyAsInt(slot.getKey())).values().stream()
                        .mapToDouble(time -> time)
                        .sum())
            .sum()
        / queuedTime();
  }

  /**
   * A plain calendar that explains the queues, daily or else weekly. A half-hour peak is no shift.
   */
  Optional<Calendar> calendar() {
    return IntStream.of(DAY, WEEK)
        .filter(period -> days.size() >= (period == DAY ? 3 : 8))
        .mapToObj(this::levels)
        .filter(
            levels ->
                IntStream.range(0, WEEK)
                            .filter(slot -> levels[slot] != levels[(slot + 1) % WEEK])
                            .count()
                        <= 7 * MAX_CHANGES_A_DAY
                    && IntStream.range(1, WEEK - 1)
                        .noneMatch(
                            slot -> levels[slot] > Math.max(levels[slot - 1], levels[slot + 1]))
                    && explains(slot -> levels[slot]) > 0.95)
        .findFirst()
        .map(Occupancy::calendar);
  }

  /** Where nobody queued, the level before holds on if it is enough. */
  private int[] levels(int period) {
    int[] least = new int[period];
    int[] known = new int[period];
    Arrays.fill(known, Integer.MAX_VALUE);
    for (int slot = 0; slot < WEEK; slot++) {
      least[slot % period] = Math.max(least[slot % period], mostAtAStart[slot]);
      if (queuedTime.containsKey(slot)) {
        known[slot % period] =
            Math.min(known[slot % period], requireNonNull(queuedTime.get(slot)).firstKey());
      }
    }
    int[] levels = new int[WEEK];
    int level = 0;
    for (int i = 0; i < 2 * WEEK; i++) {
      int slot = i % period;
      level =
          known[slot] == Integer.MAX_VALUE
              ? Math.max(level, least[slot])
              : least[slot] > 0 ? least[slot] : Math.min(level, known[slot]);
      levels[i % WEEK] = level;
    }
    return levels;
  }

  private static Calendar calendar(int[] levels) {
    Map<DayOfWeek, NavigableMap<LocalTime, Double>> week = new EnumMap<>(DayOfWeek.class);
    for (int slot = 0; slot < WEEK; slot++) {
      int first = slot / DAY * DAY;
      boolean open = Arrays.stream(levels, first, first + DAY).anyMatch(level -> level > 0);
      boolean allDay = Arrays.stream(levels, first, first + DAY).distinct().count() == 1;
      if (open && (levels[slot] != levels[(slot + WEEK - 1) % WEEK] || (allDay && slot == first))) {
        week.computeIfAbsent(DayOfWeek.of(slot / DAY + 1), day -> new TreeMap<>())
            .put(LocalTime.ofSecondOfDay(1800L * (slot % DAY)), (double) levels[slot]);
      }
    }
    return new Calendar(week, Set.of());
  }

  private int slot(double time) {
    long local =
        (long) Math.floor(time)
            + zone.getRules().getOffset(Instant.ofEpochSecond((long) time)).getTotalSeconds();
    // The epoch was a Thursday.
    return Math.floorMod(Math.floorDiv(local, 1800) + 3 * DAY, WEEK);
  }
}
