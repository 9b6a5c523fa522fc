package dev.gemel.twin.backtest;

import static java.util.Objects.requireNonNull;

import dev.gemel.inference.internal.pattern.SlotHistory;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.Model;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Finds the earlier windows that are like a given one. Times are microseconds since the epoch. */
final class SimilarWindows {
  private static final int MAX_WINDOWS = 20;
  private static final int DAYS_BACK = 56;

  private final ZoneId zone;
  private final Slots slots;
  private final LogTimes log;
  private final long first;
  private final long window;
  private final Set<Long> activeDays = new HashSet<>();

  /** For each day, the groups of similar weekdays, estimated from the days before it. */
  private final Map<Long, int[]> likeDays = new HashMap<>();

  /** No window starts after {@code last}. */
  SimilarWindows(Model model, LogTimes log, long window, long last) {
    this.log = log;
    long[] times = log.times();
    zone = model.zone();
    slots = model.slots();
    first = times[0];
    this.window = window;
    SlotHistory history = new SlotHistory();
    int next = 0;
    for (double t = Event.seconds(first); t <= Event.seconds(last); t = slots.end(t)) {
      long slot = slots.slot(t);
      likeDays.computeIfAbsent(Slots.day(slot), history::likeDays);
      int count = 0;
      for (; next < times.length && Event.seconds(times[next]) < slots.end(t); next++) {
        count++;
        activeDays.add(Slots.day(slot));
      }
      // A visit is about three events, and the grouping assumes Poisson counts.
      history.add(slot, count / 3.0, slots.end(t) - t);
    }
  }

  /** Whether a quarter or more of the windows that are like this one had events. */
  boolean isUsuallyActive(long start) {
    List<Long> like = of(start);
    long active = like.stream().filter(t -> log.before(t + window) > log.before(t)).count();
    return active > 0 && 4 * active >= like.size();
  }

  /**
   * Whether a window lies within the log, and its end had been observed at the time {@code now}.
   */
  boolean isKnown(long start, long now) {
    return start >= first && start + window <= now && log.isObserved(start + window);
  }

  /**
   * The starts of the same window on the last 20 similar days, skipping days without events. With
   * fewer than two, it falls back to those empty days, then any days, then the latest windows.
   */
  List<Long> of(long start) {
    long today = Slots.day(slots.slot(Event.seconds(start)));
    int[] group = requireNonNull(likeDays.get(today));
    ZonedDateTime clock = Event.instant(start).atZone(zone);
    List<Long> like = new ArrayList<>();
    List<Long> empty = new ArrayList<>();
    List<Long> any = new ArrayList<>();
    for (int back = 1; back <= DAYS_BACK; back++) {
      long earlier = Event.micros(clock.minusDays(back).toInstant());
      if (isKnown(earlier, start)) {
        any.add(earlier);
        if (group[Slots.weekday(today - back)] == group[Slots.weekday(today)]) {
          (activeDays.contains(today - back) ? like : empty).add(earlier);
        }
      }
    }
    List<Long> recent =
        LongStream.rangeClosed(1, MAX_WINDOWS)
            .map(back -> start - back * window)
            .filter(t -> isKnown(t, start))
            .boxed()
            .toList();
    return Stream.of(like, empty, any, recent)
        .filter(starts -> starts.size() >= 2)
        .findFirst()
        .orElse(List.of())
        .stream()
        .limit(MAX_WINDOWS)
        .toList();
  }
}
