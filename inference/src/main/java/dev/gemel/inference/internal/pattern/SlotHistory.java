package dev.gemel.inference.internal.pattern;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;

/** The counts and exposures of the last weeks, by slot, to which the weekly pattern is fitted. */
public final class SlotHistory extends Stateful<SlotHistory> {
  private static final int DAYS_KEPT = 8 * 7;

  @Stored private Deque<DayCounts> days = new ArrayDeque<>();

  /** Only the last day still changes, so the others are shared. */
  @Override
  public SlotHistory copy() {
    SlotHistory copy = super.copy();
    if (!days.isEmpty()) {
      copy.days.addLast(new DayCounts(copy.days.removeLast()));
    }
    return copy;
  }

  /** Adds a Poisson count over an exposure, or an observation that is as informative as one. */
  public void add(long slot, double count, double exposure) {
    DayCounts day = day(slot);
    day.count[Slots.ofDay(slot)] += count;
    day.exposure[Slots.ofDay(slot)] += exposure;
  }

  /** Adds a silence, which is taken as a closure only if it recurs in most weeks. */
  public void addSilence(long slot, double exposure) {
    add(slot, 0, exposure);
    day(slot).silent[Slots.ofDay(slot)] = true;
  }

  /** The pattern of the days before {@code today}, apart from any that are far from it. */
  public WeeklyPattern pattern(long today) {
    List<DayCounts> past = withoutOutages(today);
    WeeklyPattern first = new PatternFit(past).fit();
    List<DayCounts> usual = UnusualDays.without(past, first);
    return usual.size() == past.size() ? first : new PatternFit(usual).fit();
  }

  /** What was measured in one slot. */
  public interface SlotVisitor {
    void visit(long slot, double count, double exposure);
  }

  /** Visits the slots that were measured and had no silence, in order. */
  public void forEachObserved(SlotVisitor visitor) {
    for (DayCounts day : days) {
      for (int slot = 0; slot < Slots.PER_DAY; slot++) {
        if (day.exposure[slot] > 0 && !day.silent[slot]) {
          visitor.visit(day.number * Slots.PER_DAY + slot, day.count[slot], day.exposure[slot]);
        }
      }
    }
  }

  /** The day from which none has been dropped. */
  public double completeFrom() {
    return days.isEmpty() ? Double.NEGATIVE_INFINITY : (double) (days.getLast().number - DAYS_KEPT);
  }

  /** The cluster of each weekday, from the days before {@code today}. */
  public int[] likeDays(long today) {
    return DayClusters.groups(withoutOutages(today));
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
   * The past days, without the silences that other weeks contradict. If the system closes at night,
   * one silence is taken as a closure. If it runs round the clock, a silence must recur.
   */
  private List<DayCounts> withoutOutages(long today) {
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

  /** A pattern from many days hardly changes with one more, so the fits get up to a week apart. */
  public static long daysBetweenFits(long daysSeen) {
    return Math.max(1, Math.min(7, daysSeen / 7));
  }
}
