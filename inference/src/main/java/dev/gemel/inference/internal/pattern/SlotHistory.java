package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Saved;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;

/** The last weeks of evidence about a level, slot by slot. */
public final class SlotHistory {
  private static final int DAYS_KEPT = 8 * 7;

  private final ArrayDeque<DayCounts> days;

  public SlotHistory() {
    days = new ArrayDeque<>();
  }

  /** An independent copy. Only the last day still changes, so the others are shared. */
  public SlotHistory(SlotHistory other) {
    days = new ArrayDeque<>(other.days);
    if (!days.isEmpty()) {
      days.addLast(new DayCounts(days.removeLast()));
    }
  }

  /** Adds evidence that is worth as much as a Poisson count over this exposure. */
  public void add(long slot, double count, double exposure) {
    DayCounts day = day(slot);
    day.count[Slots.ofDay(slot)] += count;
    day.exposure[Slots.ofDay(slot)] += exposure;
  }

  /** Adds a silence that counts only if it recurs in most weeks. */
  public void addSilence(long slot, double exposure) {
    add(slot, 0, exposure);
    day(slot).silent[Slots.ofDay(slot)] = true;
  }

  /** The pattern of the days before {@code today}. */
  public WeeklyPattern pattern(long today) {
    return new PatternFit(believed(today)).fit();
  }

  /** For each weekday, a number that it shares with the weekdays like it, before {@code today}. */
  public int[] likeDays(long today) {
    return DayClusters.groups(believed(today));
  }

  private DayCounts day(long slot) {
    long number = Slots.day(slot);
    if (days.isEmpty() || days.getLast().number < number) {
      days.addLast(new DayCounts(number));
      while (days.getFirst().number < number - DAYS_KEPT) {
        days.removeFirst();
      }
    }
    return days.getLast();
  }

  private static boolean closesAtNight(List<DayCounts> past) {
    List<DayCounts> open = past.stream().filter(day -> Arrays.stream(day.count).sum() > 0).toList();
    return 4 * open.stream().filter(DayCounts::isQuietAtNight).count() >= 3L * open.size();
  }

  /**
   * The past days, without the silences that other weeks contradict. A place that closes at night
   * is believed to close on other days too; where work goes on round the clock, a silence must
   * recur.
   */
  private List<DayCounts> believed(long today) {
    List<DayCounts> past =
        days.stream().filter(day -> day.number < today).map(DayCounts::new).toList();
    int votesNeeded = closesAtNight(past) ? 1 : 2;
    int[][] closedVotes = new int[7][Slots.PER_DAY];
    for (DayCounts day : past) {
      for (int slot = 0; slot < Slots.PER_DAY; slot++) {
        if (day.exposure[slot] > 0) {
          closedVotes[day.weekday()][slot] += day.silent[slot] || day.count[slot] == 0 ? 1 : -1;
        }
      }
    }
    for (DayCounts day : past) {
      for (int slot = 0; slot < Slots.PER_DAY; slot++) {
        if (day.silent[slot] && closedVotes[day.weekday()][slot] < votesNeeded) {
          day.count[slot] = 0;
          day.exposure[slot] = 0;
        }
      }
    }
    return past;
  }

  public Saved save() {
    return new Saved().putAll("days", days, DayCounts::save);
  }

  public void restore(Saved saved) {
    saved.parts("days").forEach(day -> days.add(DayCounts.restore(day)));
  }
}
