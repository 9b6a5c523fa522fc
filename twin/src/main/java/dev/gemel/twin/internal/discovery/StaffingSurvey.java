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
 * The busy servers of a station by half hour of the week. A start gives a lower bound on the
 * servers on duty, and a queue an upper bound.
 */
final class StaffingSurvey {
  /** Lengths in slots of half an hour. */
  private static final int DAY = 48;

  private static final int WEEK = 7 * DAY;
  private static final double SLOT = 1800;

  /** A number of servers explains a queue if they were all busy for this share of its time. */
  static final double MIN_SATURATION = 0.85;

  private static final int MAX_CHANGES_A_DAY = 5;

  private final ZoneId zone;

  /** By half hour of the week, and within it by the number busy. */
  private final Map<Integer, TreeMap<Integer, Double>> queuedTime = new HashMap<>();

  private final int[] maxAtStart = new int[WEEK];
  private final TreeMap<Integer, Long> starts = new TreeMap<>();
  private final Set<Long> days = new HashSet<>();

  StaffingSurvey(ZoneId zone) {
    this.zone = zone;
  }

  void started(double time, int busy) {
    maxAtStart[slot(time)] = Math.max(maxAtStart[slot(time)], busy);
    starts.merge(busy, 1L, Long::sum);
    days.add((long) (time / 86_400));
  }

  /** Records a time with a queue. More than two weeks of one state add no information. */
  void queued(double from, double until, int busy) {
    for (double time = from, next; time < Math.min(until, from + 2 * WEEK * SLOT); time = next) {
      next = Math.min(until, (Math.floor(time / SLOT) + 1) * SLOT);
      queuedTime
          .computeIfAbsent(slot(time), slot -> new TreeMap<>())
          .merge(busy, next - time, Double::sum);
    }
  }

  /** The maximum number busy, ignoring rare overlaps, which are probably errors in the log. */
  int maxBusy() {
    long rare = RouteSurvey.total(starts) / 200;
    for (Map.Entry<Integer, Long> level : starts.descendingMap().entrySet()) {
      rare -= level.getValue();
      if (rare < 0 || saturatedShare(slot -> level.getKey()) > 0.5) {
        return level.getKey();
      }
    }
    return 1;
  }

  double queuedTime() {
    return saturatedTime(slot -> 0);
  }

  /** The share of queueing time with at lower this many busy; NaN if there was no queue. */
  double saturatedShare(IntUnaryOperator servers) {
    return saturatedTime(servers) / queuedTime();
  }

  private double saturatedTime(IntUnaryOperator servers) {
    return queuedTime.entrySet().stream()
        .flatMap(
            slot -> slot.getValue().tailMap(servers.applyAsInt(slot.getKey())).values().stream())
        .mapToDouble(time -> time)
        .sum();
  }

  /** A simple daily, or else weekly, calendar that explains the queues. */
  Optional<Calendar> calendar() {
    return IntStream.of(DAY, WEEK)
        .filter(period -> days.size() >= (period == DAY ? 3 : 8))
        .mapToObj(this::levels)
        .filter(levels -> areShifts(levels) && saturatedShare(slot -> levels[slot]) > 0.95)
        .findFirst()
        .map(StaffingSurvey::calendar);
  }

  /** Shifts change seldom, and have no peak of a single slot. */
  private static boolean areShifts(int[] levels) {
    long changes =
        IntStream.range(0, WEEK).filter(i -> levels[i] != levels[(i + 1) % WEEK]).count();
    return changes <= 7 * MAX_CHANGES_A_DAY
        && IntStream.range(1, WEEK - 1)
            .noneMatch(i -> levels[i] > Math.max(levels[i - 1], levels[i + 1]));
  }

  /** The servers in each slot. Without a queue, the previous level stays if it is enough. */
  private int[] levels(int period) {
    int[] lower = new int[period];
    int[] upper = new int[period];
    Arrays.fill(upper, Integer.MAX_VALUE);
    for (int slot = 0; slot < WEEK; slot++) {
      lower[slot % period] = Math.max(lower[slot % period], maxAtStart[slot]);
      if (queuedTime.containsKey(slot)) {
        upper[slot % period] =
            Math.min(upper[slot % period], requireNonNull(queuedTime.get(slot)).firstKey());
      }
    }
    int[] levels = new int[WEEK];
    int level = 0;
    for (int i = 0; i < 2 * WEEK; i++) {
      int slot = i % period;
      level =
          upper[slot] == Integer.MAX_VALUE
              ? Math.max(level, lower[slot])
              : lower[slot] > 0 ? lower[slot] : Math.min(level, upper[slot]);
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
