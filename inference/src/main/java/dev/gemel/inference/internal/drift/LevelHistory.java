package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.pattern.SlotHistory;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What has been measured of a level, in bounded memory: the latest batches one by one, the last
 * weeks by slot, and two years by week. Each is a Poisson count with its exposure, or as
 * informative as one. Times are seconds on the wall clock.
 */
final class LevelHistory extends Stateful<LevelHistory> {
  private static final int BATCHES_KEPT = 128;
  private static final int WEEKS_KEPT = 104;
  private static final double WEEK = 7 * TimeStep.SECONDS_A_DAY;

  /** A bin spans at least its age over this, so the fine structure is judged by the latest days. */
  private static final double AGE_PER_SPAN = 200;

  /** A bin is extended until so many are expected in it, or the day ends. */
  private static final double MIN_EXPECTED = 3;

  /** Measured over {@code span} seconds around a time. */
  record Batch(double time, double span, double count, double exposure) {
    private Batch plus(Batch later) {
      double from = time - span / 2;
      double until = Math.max(time + span / 2, later.time + later.span / 2);
      double middle = later.day() == day() ? (time + (until - from - span) / 2) : later.time;
      return new Batch(middle, until - from, count + later.count, exposure + later.exposure);
    }

    private Batch times(double factor) {
      return new Batch(time, span, count, exposure * factor);
    }

    private long day() {
      return Slots.day(Slots.containing(time));
    }
  }

  /** A step of a filter, and the measurement at its end. */
  record Bin(TimeStep step, PoissonCount count) {}

  @Stored SlotHistory slots = new SlotHistory();

  @Stored(columns = true)
  private Deque<Batch> recent = new ArrayDeque<>();

  @Stored(columns = true)
  private Deque<Batch> weeks = new ArrayDeque<>();

  void add(Batch batch) {
    slots.add(Slots.containing(batch.time), batch.count, batch.exposure);
    recent.add(batch);
    if (recent.size() > BATCHES_KEPT) {
      recent.removeFirst();
    }
    double middle = (Math.floor(batch.time / WEEK) + 0.5) * WEEK;
    Batch week =
        weeks.isEmpty() || weeks.getLast().time < middle
            ? new Batch(middle, WEEK, 0, 0)
            : weeks.removeLast();
    weeks.add(new Batch(week.time, WEEK, week.count + batch.count, week.exposure + batch.exposure));
    if (weeks.size() > WEEKS_KEPT) {
      weeks.removeFirst();
    }
  }

  /** The mean level over all that is kept; NaN if nothing has happened. */
  double mean() {
    double count = weeks.stream().mapToDouble(Batch::count).sum();
    return count > 0 ? count / weeks.stream().mapToDouble(Batch::exposure).sum() : Double.NaN;
  }

  /** All of it as measurements of the level relative to a pattern, from a start up to now. */
  List<Bin> bins(WeeklyPattern pattern, double start, double now) {
    List<Batch> batches = relativeTo(pattern);
    double level =
        batches.stream().mapToDouble(Batch::count).sum()
            / batches.stream().mapToDouble(Batch::exposure).sum();
    List<Batch> merged = new ArrayList<>();
    for (Batch batch : batches) {
      Batch last = merged.isEmpty() ? null : merged.get(merged.size() - 1);
      if (last != null
          && last.day() == batch.day()
          && (last.exposure * level < MIN_EXPECTED || last.span * AGE_PER_SPAN < now - last.time)) {
        merged.set(merged.size() - 1, last.plus(batch));
      } else {
        merged.add(batch);
      }
    }
    List<Bin> bins = new ArrayList<>();
    double previous = start;
    for (Batch bin : merged) {
      double time = Math.min(now, Math.max(previous, bin.time));
      // The pattern was fitted to these very data, so its own error does not show in them.
      bins.add(
          new Bin(
              new TimeStep(previous, time, bin.span, pattern, 0),
              new PoissonCount(bin.count, bin.exposure)));
      previous = time;
    }
    return bins;
  }

  /** Each period once, at the finest grain that is kept, and without the closed slots. */
  private List<Batch> relativeTo(WeeklyPattern pattern) {
    double firstRecent = recent.isEmpty() ? Double.POSITIVE_INFINITY : recent.getFirst().time;
    double firstBySlot = Math.ceil(slots.completeFrom() * TimeStep.SECONDS_A_DAY / WEEK) * WEEK;
    List<Batch> fine = new ArrayList<>();
    slots.forEachObserved(
        (slot, count, exposure) ->
            fine.add(new Batch((slot + 0.5) * Slots.SECONDS, Slots.SECONDS, count, exposure)));
    double usual =
        fine.stream().mapToDouble(each -> each.exposure * pattern.at(each.time)).sum()
            / fine.stream().mapToDouble(Batch::exposure).sum();
    fine.removeIf(slot -> slot.time < firstBySlot || slot.time - slot.span / 2 > firstRecent);
    if (!fine.isEmpty() && fine.get(fine.size() - 1).time + Slots.SECONDS / 2.0 > firstRecent) {
      rest(fine.remove(fine.size() - 1)).ifPresent(fine::add);
    }
    recent.stream().filter(batch -> batch.time >= firstBySlot).forEach(fine::add);
    return Stream.concat(
            weeks.stream()
                .filter(week -> week.time < firstBySlot)
                .map(week -> week.times(Double.isNaN(usual) ? 1 : usual)),
            fine.stream()
                .filter(each -> !pattern.isClosed(Slots.containing(each.time)))
                .map(each -> each.times(pattern.at(each.time))))
        .filter(each -> each.exposure > 0)
        .toList();
  }

  /** The part of a slot that came before the latest batches. */
  private Optional<Batch> rest(Batch slot) {
    double count = slot.count;
    double exposure = slot.exposure;
    for (Batch batch : recent) {
      if (Slots.containing(batch.time) == Slots.containing(slot.time)) {
        count -= batch.count;
        exposure -= batch.exposure;
      }
    }
    double span = slot.span * exposure / slot.exposure;
    return exposure > 1e-6 * slot.exposure
        ? Optional.of(
            new Batch(slot.time - (slot.span - span) / 2, span, Math.max(0, count), exposure))
        : Optional.empty();
  }
}
