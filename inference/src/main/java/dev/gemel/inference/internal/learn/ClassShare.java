package dev.gemel.inference.internal.learn;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.ChangePoints;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.drift.PoissonCount;
import dev.gemel.inference.internal.pattern.GammaPoisson;
import dev.gemel.inference.internal.pattern.SlotHistory;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * One class's share of a stream of arrivals: a weekly pattern, which is flat unless the data call
 * for one, times a factor that drifts. Given the stream's count, the class's is Poisson. The factor
 * has gamma posteriors that forget at several speeds, weighted by predictive likelihood.
 */
final class ClassShare extends Stateful<ClassShare> {
  private static final double[] MEMORY_SECONDS = {
    Double.POSITIVE_INFINITY, 30 * 86_400, 4 * 86_400, 12 * 3600, 2 * 3600, 900
  };
  private static final double SWITCH_RATE = 1e-3;

  /** No memory is shorter than so many arrivals of the class. */
  private static final double MIN_MEMORY = 20;

  private static final double BATCH = 10;

  // Jeffreys' prior, as if one arrival of the stream had been seen.
  private static final double PRIOR_SHAPE = 0.5;
  private static final double PRIOR_RATE = 1;

  @Stored GapShapeLearner gapShape = new GapShapeLearner();
  @Stored ChangePoints steps = new ChangePoints();
  @Stored long arrivals;
  @Stored private double last = Double.NaN;

  /** How many have come in the stream's open batch. */
  @Stored double open;

  @Stored private SlotHistory history = new SlotHistory();
  @Stored private @Nullable WeeklyPattern pattern;

  /** The pattern's mean over the stream's arrivals. */
  @Stored private double patternMean = 1;

  @Stored private long firstDay;
  @Stored private long fitOn = Long.MIN_VALUE;

  // By memory: the discounted counts of the class, and of the stream times the pattern.
  @Stored private double[] counts = new double[MEMORY_SECONDS.length];
  @Stored private double[] totals = new double[MEMORY_SECONDS.length];
  @Stored private Weights memories = Weights.of(5, 1, 1, 1, 1, 1);

  /** The batches of the stream that are too small to be learned from yet. */
  @Stored private @Nullable Batch pending;

  /** {@code total} is the stream's count, and {@code exposure} the seconds. */
  record Batch(double from, double until, long slot, double count, double total, double exposure) {
    private Batch plus(Batch later) {
      return new Batch(
          from,
          later.until,
          slot,
          count + later.count,
          total + later.total,
          exposure + later.exposure);
    }
  }

  void arrive(double time, double resolution, boolean learnsGaps) {
    if (learnsGaps && !Double.isNaN(last)) {
      gapShape.add(time - last, resolution);
    }
    last = time;
    arrivals++;
    open++;
  }

  /** {@code level} is the stream's, if steps are to be looked for. */
  void add(Batch batch, @Nullable LevelLearner level) {
    if (pending != null && pending.slot != batch.slot) {
      learn(pending, level);
    }
    pending = pending == null ? batch : pending.plus(batch);
    if (Math.max(pending.count, pending.total * mean() * relative(batch.slot)) >= BATCH) {
      learn(pending, level);
    }
  }

  /** Learns from all that it has had, given the stream's count in its open batch. */
  void conclude(double at, long slot, double total) {
    add(new Batch(at, at, slot, open, total, 0), null);
    if (pending != null) {
      learn(pending, null);
    }
  }

  private void learn(Batch batch, @Nullable LevelLearner level) {
    pending = null;
    if (Slots.day(batch.slot) >= fitOn) {
      refit(Slots.day(batch.slot));
    }
    double weight = Math.min(1, gapShape.likeliest());
    int likeliest = memories.heaviest();
    if (level != null && arrivals > 0 && batch.exposure > 0) {
      double precision = Math.min(16, gapShape.likeliest());
      level.watch(
          batch.from,
          batch.until,
          new PoissonCount(precision * batch.count, precision * batch.exposure),
          steps,
          requireNonNullElse(pattern, WeeklyPattern.NONE),
          likeliest == 0 ? 0 : 1 / (1 + counts[likeliest]));
    }
    if (batch.total > 0) {
      history.add(batch.slot, weight * batch.count, weight * batch.total);
      update(
          weight * batch.count,
          weight * batch.total * relative(batch.slot),
          batch.until - batch.from);
    }
  }

  private void update(double count, double total, double seconds) {
    double most = Math.max(count, total * mean()) / MIN_MEMORY;
    double[] logs = new double[counts.length];
    for (int m = 0; m < logs.length; m++) {
      double kept = Math.exp(-Math.min(most, seconds / MEMORY_SECONDS[m]));
      counts[m] = counts[m] < 1e-12 ? 0 : kept * counts[m];
      totals[m] *= kept;
      logs[m] =
          GammaPoisson.logPredictive(PRIOR_SHAPE + counts[m], PRIOR_RATE + totals[m], count, total);
      counts[m] += count;
      totals[m] += total;
    }
    double[] switchRates = new double[logs.length];
    Arrays.fill(switchRates, SWITCH_RATE / logs.length);
    memories = memories.times(logs, 1).shared(switchRates);
  }

  private void refit(long today) {
    firstDay = fitOn == Long.MIN_VALUE ? today : firstDay;
    fitOn = today + SlotHistory.daysBetweenFits(today - firstDay);
    WeeklyPattern fitted = history.pattern(today);
    pattern = fitted.isFlat() ? null : fitted;
    double[] sums = new double[2];
    history.forEachObserved(
        (slot, count, total) -> {
          sums[0] += total * Math.exp(fitted.logMean(slot));
          sums[1] += total;
        });
    patternMean = fitted.isFlat() ? 1 : sums[0] / sums[1];
  }

  /** The share in a slot, over the usual one. */
  double relative(long slot) {
    return pattern == null ? 1 : Math.exp(pattern.logMean(slot)) / patternMean;
  }

  double mean() {
    return memories.mean(m -> (PRIOR_SHAPE + counts[m]) / (PRIOR_RATE + totals[m]));
  }

  /** A draw of the usual share, with the pattern's error in a slot. */
  double draw(long slot, RandomStream random) {
    int m = memories.pick(random);
    double variance = pattern == null ? 0 : pattern.logVariance(slot);
    return (random.gamma(PRIOR_SHAPE + counts[m]) + Double.MIN_NORMAL)
        / (PRIOR_RATE + totals[m])
        * (variance == 0 ? 1 : Math.exp(random.normal(-variance / 2, Math.sqrt(variance))));
  }
}
