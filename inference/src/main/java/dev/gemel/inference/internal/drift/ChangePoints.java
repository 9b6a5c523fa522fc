package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;

/**
 * Finds steps in a level by a window-limited likelihood ratio (Lai, 1995): each split of the latest
 * batches is tested. The drift that was usual before the split counts as noise.
 */
final class ChangePoints {
  private static final int WINDOW = 200;
  private static final int KEPT = 8;
  private static final double THRESHOLD = 5;
  private static final double MIN_CHANGE = Math.log(1.15);
  private static final double MIN_EVENTS = 20;

  /** The time and size of a change are revised for so many batches after it was found. */
  private static final int REVISIONS = 20;

  static final double STEP_VARIANCE = 0.15;
  private static final double MIN_HAZARD = 0.0005;

  /** A level that swings more than this follows a step by itself. */
  private static final double CALM = 0.003;

  /**
   * Evidence that the level was about count / exposure.
   *
   * @param swing the variance of the log level around its pattern, as it was known before this
   *     batch
   * @param walk the variance that it gained in a second
   */
  record Batch(double from, long slot, double count, double exposure, double swing, double walk) {
    static final int NUMBERS = 6;

    DoubleStream numbers() {
      return DoubleStream.of(from, (double) slot, count, exposure, swing, walk);
    }

    static Batch of(double[] numbers, int at) {
      return new Batch(
          numbers[at],
          (long) numbers[at + 1],
          numbers[at + 2],
          numbers[at + 3],
          numbers[at + 4],
          numbers[at + 5]);
    }
  }

  /**
   * The level against its pattern before and after a batch began.
   *
   * @param variance of the difference between their logs, by chance and by usual drift
   * @param events how many there should have been on the shorter side
   */
  private record Split(Batch first, double before, double after, double variance, double events) {
    double factor() {
      return before / after;
    }

    /** On the square-root scale, where a Poisson count is nearly normal. */
    double score() {
      return 2
          * Math.abs(Math.sqrt(after) - Math.sqrt(before))
          / Math.sqrt(variance * Math.sqrt(before * after));
    }
  }

  /**
   * A step that may just have happened: its odds against none, and a normal belief about the log
   * level against its pattern after it.
   */
  record Suspicion(double logOdds, double mean, double sd) {}

  private final ArrayDeque<Batch> batches = new ArrayDeque<>();
  private final List<Change> changes = new ArrayList<>();
  private long revisions;
  private long sinceChange;

  ChangePoints() {}

  ChangePoints(ChangePoints other) {
    batches.addAll(other.batches);
    changes.addAll(other.changes);
    revisions = other.revisions;
    sinceChange = other.sinceChange;
  }

  ChangePoints(Saved saved) {
    double[] numbers = saved.numbers("batches");
    for (int at = 0; at < numbers.length; at += Batch.NUMBERS) {
      batches.add(Batch.of(numbers, at));
    }
    saved.parts("changes").forEach(part -> changes.add(Change.restore(part)));
    revisions = saved.whole("revisions");
    sinceChange = saved.whole("since_change");
  }

  Saved save() {
    return new Saved()
        .put("batches", batches.stream().flatMapToDouble(Batch::numbers).toArray())
        .putAll("changes", changes, Change::save)
        .put("revisions", revisions)
        .put("since_change", sinceChange);
  }

  /** The latest ones, earliest first. */
  List<Change> changes() {
    return List.copyOf(changes);
  }

  /** Returns whether it has found a new change. */
  boolean add(Batch batch, double now, WeeklyPattern pattern) {
    if (pattern.isClosed(batch.slot)) {
      return false;
    }
    batches.add(batch);
    if (batches.size() > WINDOW) {
      batches.removeFirst();
    }
    sinceChange++;
    Optional<Split> best =
        splits(pattern, THRESHOLD).stream()
            .filter(
                split ->
                    split.events >= MIN_EVENTS
                        && split.score() > THRESHOLD
                        && Math.abs(Math.log(split.factor())) > MIN_CHANGE)
            .max(Comparator.comparingDouble(Split::score));
    int last = changes.size() - 1;
    if (revisions > 0) {
      best.filter(
              split ->
                  split.first.from < changes.get(last).found()
                      && (split.factor() > 1) == (changes.get(last).factor() > 1))
          .ifPresent(
              split ->
                  changes.set(
                      last,
                      new Change(split.first.from, changes.get(last).found(), split.factor())));
      if (--revisions == 0) {
        batches.removeIf(each -> each.from < changes.get(last).time());
      }
    } else if (best.isPresent()) {
      changes.add(new Change(best.get().first.from, now, best.get().factor()));
      revisions = REVISIONS;
      sinceChange = 0;
      if (changes.size() > KEPT) {
        changes.remove(0);
      }
    }
    return revisions == REVISIONS;
  }

  /**
   * A filter that has long seen no drift is slow to believe in a step. So each recent split of a
   * calm level is weighed here by its Bayes factor, under a hazard that falls as the calm goes on.
   */
  List<Suspicion> suspicions(WeeklyPattern pattern) {
    List<Split> splits = splits(pattern, 0);
    double hazard = Math.max(MIN_HAZARD, 0.25 / (WINDOW / 4.0 + (double) sinceChange));
    return splits.stream()
        .skip(Math.max(REVISIONS, splits.size() - 2 * REVISIONS))
        .filter(split -> split.first.swing < CALM)
        .map(
            split -> {
              double kept = STEP_VARIANCE / (STEP_VARIANCE + split.variance);
              return new Suspicion(
                  Math.log(hazard) + (Math.log1p(-kept) + kept * Math.pow(split.score(), 2)) / 2,
                  Math.log(split.before) - kept * Math.log(split.factor()),
                  Math.sqrt(kept * split.variance));
            })
        .toList();
  }

  /** It may leave out those whose score is below {@code least}. */
  private List<Split> splits(WeeklyPattern pattern, double least) {
    Batch[] all = batches.toArray(new Batch[0]);
    double[] expected = new double[all.length];
    double allExpected = 0;
    double allCount = 0;
    double usual = 0;
    for (int i = 0; i < all.length; i++) {
      if (i == 0 || all[i].slot != all[i - 1].slot) {
        usual = Math.exp(pattern.logMean(all[i].slot));
      }
      expected[i] = all[i].exposure * usual;
      allExpected += expected[i];
      allCount += all[i].count;
    }
    List<Split> splits = new ArrayList<>();
    double dispersion = 0;
    double count = 0;
    double early = 0;
    for (int i = 0; i < all.length; i++) {
      double late = allExpected - early;
      double first = Math.max(0.5, count);
      double second = Math.max(0.5, allCount - count);
      if (early > 0 && late > 0 && mayScore(least, first * late, second * early, allExpected)) {
        dispersion = splits.isEmpty() ? dispersion(expected) : dispersion;
        double before = first / early;
        double after = second / late;
        splits.add(
            new Split(
                all[i],
                before,
                after,
                dispersion * (1 / early + 1 / late) / Math.sqrt(before * after) + drift(all, i),
                allCount * Math.min(early, late) / allExpected));
      }
      count += all[i].count;
      early += expected[i];
    }
    return splits;
  }

  /**
   * A bound that spares most splits their roots: with no dispersion or drift, the squared score is
   * 4 (sqrt(a) - sqrt(b))^2 / exposure, where a and b are each side's count times the other's
   * exposure.
   */
  private static boolean mayScore(double least, double a, double b, double exposure) {
    return (a - b) * (a - b) >= least * least * exposure * (a < b ? a : b);
  }

  /** What the filter holds of the drift flickers, so only what it has held for a while counts. */
  private static double drift(Batch[] all, int split) {
    double span = all[all.length - 1].from - all[0].from;
    double drift = Double.POSITIVE_INFINITY;
    for (int i = Math.max(0, split - REVISIONS); i <= split; i++) {
      drift = Math.min(drift, 2 * all[i].swing + all[i].walk * span / 3);
    }
    return drift;
  }

  /**
   * How much more neighbouring batches differ than Poisson counts would (von Neumann, 1941), beyond
   * what chance explains.
   */
  private double dispersion(double[] expected) {
    double sum = 0;
    double lastRoot = 0;
    int i = 0;
    for (Batch batch : batches) {
      double root = Math.sqrt(Math.max(0, batch.count) / expected[i]);
      sum +=
          i == 0
              ? 0
              : 4 * (root - lastRoot) * (root - lastRoot) / (1 / expected[i] + 1 / expected[i - 1]);
      lastRoot = root;
      i++;
    }
    return Math.max(1, sum / (i + 1 + 3 * Math.sqrt(i)));
  }
}
