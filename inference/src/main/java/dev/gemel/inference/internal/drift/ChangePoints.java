package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.LongToDoubleFunction;

/**
 * Finds steps in a level by a window-limited likelihood ratio (Lai, 1995): each split of the latest
 * batches is tested. The drift that was usual before the split counts as noise.
 */
public final class ChangePoints extends Stateful<ChangePoints> {
  private static final int WINDOW = 200;
  private static final int MAX_CHANGES = 8;
  private static final double THRESHOLD = 5;
  private static final double MIN_CHANGE = Math.log(1.15);
  private static final double MIN_EVENTS = 20;

  /** The time and size of a change are revised for this many batches after it was found. */
  private static final int REVISIONS = 20;

  /**
   * Evidence that the level was about count / exposure.
   *
   * @param transientVariance of the log level around its pattern, as estimated before this batch
   * @param walkVariance what the random walk gained per second
   */
  record Batch(
      double from,
      long slot,
      double count,
      double exposure,
      double transientVariance,
      double walkVariance) {}

  /**
   * The level relative to its pattern before and after a batch began.
   *
   * @param variance of the difference between their logs, by chance and by usual drift
   * @param events the expected count on the shorter side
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

  @Stored(columns = true)
  private Deque<Batch> batches = new ArrayDeque<>();

  @Stored private List<Change> changes = new ArrayList<>();
  @Stored private long revisions;

  /** The latest ones, earliest first. */
  public List<Change> changes() {
    return List.copyOf(changes);
  }

  /** {@code pattern} gives the usual log level in a slot. */
  void add(Batch batch, double now, LongToDoubleFunction pattern) {
    batches.add(batch);
    if (batches.size() > WINDOW) {
      compact();
    }

    Optional<Split> best =
        splits(pattern).stream()
            .filter(
                split ->
                    split.events >= MIN_EVENTS
                        && split.score() > THRESHOLD
                        && Math.abs(Math.log(split.factor())) > MIN_CHANGE)
            .max(Comparator.comparingDouble(Split::score));
    int last = changes.size() - 1;
    if (revisions > 0) {
      Change latest = changes.get(last);
      best.filter(split -> split.first.from < latest.found())
          .filter(split -> (split.factor() > 1) == (latest.factor() > 1))
          .ifPresent(
              split ->
                  changes.set(last, new Change(split.first.from, latest.found(), split.factor())));
      if (--revisions == 0) {
        batches.removeIf(each -> each.from < changes.get(last).time());
      }
    } else if (best.isPresent()) {
      changes.add(new Change(best.get().first.from, now, best.get().factor()));
      revisions = REVISIONS;

      while (changes.size() > MAX_CHANGES) {
        changes.remove(0);
      }
    }
  }

  /**
   * Joins the batches of each slot in the older half, so that a busy stream is seen far back too.
   */
  private void compact() {
    Deque<Batch> joined = new ArrayDeque<>();
    int older = WINDOW / 2;
    for (Batch batch : batches) {
      if (older-- > 0 && !joined.isEmpty() && joined.getLast().slot == batch.slot) {
        Batch first = joined.removeLast();
        joined.add(
            new Batch(
                first.from,
                first.slot,
                first.count + batch.count,
                first.exposure + batch.exposure,
                first.transientVariance,
                first.walkVariance));
      } else {
        joined.add(batch);
      }
    }
    while (joined.size() > WINDOW - WINDOW / 20) {
      joined.removeFirst();
    }
    batches = joined;
  }

  /** It may leave out those whose score is below the threshold. */
  private List<Split> splits(LongToDoubleFunction pattern) {
    Batch[] all = batches.toArray(new Batch[0]);
    double[] expected = new double[all.length];
    double allExpected = 0;
    double allCount = 0;
    double usual = 0;
    for (int i = 0; i < all.length; i++) {
      if (i == 0 || all[i].slot != all[i - 1].slot) {
        usual = Math.exp(pattern.applyAsDouble(all[i].slot));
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
      if (early > 0 && late > 0 && mayScore(first * late, second * early, allExpected)) {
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
   * A cheap upper bound of the score, which rules out most splits: with no dispersion or drift, the
   * squared score is 4 (sqrt(a) - sqrt(b))^2 / exposure, where a and b are each side's count times
   * the other's exposure.
   */
  private static boolean mayScore(double a, double b, double exposure) {
    return (a - b) * (a - b) >= THRESHOLD * THRESHOLD * exposure * (a < b ? a : b);
  }

  /** The filter's estimate of the drift is noisy, so its minimum over recent batches is used. */
  private static double drift(Batch[] all, int split) {
    double span = all[all.length - 1].from - all[0].from;
    double drift = Double.POSITIVE_INFINITY;
    for (int i = Math.max(0, split - REVISIONS); i <= split; i++) {
      drift = Math.min(drift, 2 * all[i].transientVariance + all[i].walkVariance * span / 3);
    }
    return drift;
  }

  /**
   * The overdispersion relative to Poisson counts, from successive differences (von Neumann, 1941),
   * reduced by its sampling error.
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
