package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.drift.LevelPath;
import dev.gemel.inference.internal.drift.PoissonCount;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.YearlyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.util.MathArrays;
import org.jspecify.annotations.Nullable;

/**
 * Learns arrivals whose rate has a weekly and a yearly pattern, and drifts. Arrivals are counted in
 * batches, cut by their own times and number, so the result does not depend on how they were
 * delivered.
 */
public final class RateLearner extends ArrivalLearner {
  /** The centre of the vague prior for the mean gap, while no time has been observed. */
  static final double UNKNOWN_GAP = 600;

  private static final double VAGUE_VARIANCE = 4;
  private static final int SMALL_BATCH = 10;
  private static final double SMALL_BATCH_SECONDS = 120;
  private static final int FULL_BATCH = 100;

  /** Only the end of a longer silence is processed, since the rest would add no information. */
  private static final double MAX_SILENCE = 60 * 86_400;

  // The probability that arrivals resume at the usual rate after an ongoing, suspect silence.
  private static final double RESUMES_AT_OPENING = 0.9;
  private static final double RESUMES_OTHERWISE = 0.25;

  /** What is known of the gaps between arrivals, after rescaling time by the rate. */
  public enum Gaps {
    EXPONENTIAL,
    GAMMA,
    UNKNOWN
  }

  /** Is told of each batch. {@code level} has yet to learn it, and is null if it will not. */
  interface BatchListener {
    void closed(double from, double until, double exposure, @Nullable LevelLearner level);
  }

  private final Slots slots;
  private final Gaps gaps;
  private final @Nullable MeanPrior meanGap;
  private final long seed;
  @Stored private OutageDetector outages = new OutageDetector();
  @Stored private GapShapeLearner gapShape = new GapShapeLearner();
  @Stored private @Nullable LevelLearner level;
  @Stored private double begun = Double.NaN;
  @Stored private double last = Double.NaN;
  @Stored private double batchStart = Double.NaN;
  @Stored private double slotEnd = Double.NaN;
  @Stored private double batchCount;
  @Stored private long arrivals;
  @Stored private boolean counted;
  @Stored private PeakRate peak = PeakRate.NONE;

  @Stored(optional = true)
  private YearlyPattern year;

  /** Set only while an arrival is taken. */
  private @Nullable BatchListener listener;

  public RateLearner(Slots slots, Gaps gaps, @Nullable MeanPrior meanGap, long seed) {
    this.slots = slots;
    this.gaps = gaps;
    this.meanGap = meanGap;
    this.seed = seed;
    year = new YearlyPattern(slots);
  }

  @Override
  public void begin(double time) {
    begun = time;
    last = time;
    startBatch(time);
  }

  @Override
  public void arrive(double time, double resolution) {
    if (time <= begun) {
      return;
    }
    double gap = time - last;
    counted = false;
    if (gap > 0 && (batchCount >= FULL_BATCH || isMeasurable(last))) {
      closeBatch(last);
    }
    if (outages.exclude(gap, () -> expectedSinceLast(time))) {
      closeBatch(last);
      skipTo(time);
    } else {
      closeSlotsBefore(time);
      batchCount++;
      arrivals++;
      if (gaps != Gaps.EXPONENTIAL) {
        gapShape.add(gap, resolution);
      }
    }
    peak = peak.after(Math.max(gap, resolution / FULL_BATCH));
    last = time;
  }

  /** The same, for a caller that looks for steps itself. */
  void arrive(double time, double resolution, BatchListener batches) {
    listener = batches;
    arrive(time, resolution);
    listener = null;
  }

  /** A count that spans slots is shared out among them as the pattern expects. */
  @Override
  public void count(double from, double until, double count) {
    counted = true;
    double start = Double.isNaN(count) ? until : Math.max(from, until - MAX_SILENCE);
    if (start != last) {
      closeBatch(last);
      // Only whole slots can be closures. In a partly counted slot, the counts give the rate.
      last = slots.end(last - 1e-3);
      skipTo(slots.end(start - 1e-3) - Slots.SECONDS);
      startBatch(start);
    }
    last = until;
    if (!Double.isNaN(count)) {
      List<Double> ends =
          DoubleStream.iterate(slots.end(start), t -> t < until, slots::end)
              .boxed()
              .collect(Collectors.toCollection(ArrayList::new));
      ends.add(until);
      double[] expected = new double[ends.size()];
      DoubleUnaryOperator usual =
          level == null || expected.length == 1 ? time -> 1 : level.expected();
      Arrays.setAll(
          expected,
          i ->
              (ends.get(i) - (i == 0 ? start : ends.get(i - 1)))
                  * usual.applyAsDouble(ends.get(i) - 1e-3));
      Weights shares = Weights.of(expected);
      for (int i = 0; i < expected.length; i++) {
        batchCount += count * shares.share(i);
        double end = ends.get(i);
        if ((end >= slotEnd && (level != null || batchCount > 0)) || isMeasurable(end)) {
          closeBatch(end);
        }
      }
      arrivals += (long) count;
      if (gaps != Gaps.EXPONENTIAL && until > from && until - from < SMALL_BATCH_SECONDS) {
        gapShape.addCount(count, until - from);
      }
      peak =
          count > 0
              ? new PeakRate(Math.max(peak.rate(), count / (until - from)), peak.gap())
              : peak;
    }
  }

  @Override
  public Posterior<TimeScaledDurations> posterior(double at) {
    return gapShape.at(rates(at), gaps, counted, arrivals);
  }

  /** The posterior of the rate in each step. */
  Posterior<double[]> rates(double at) {
    RateLearner slowed = (RateLearner) copy();
    if (counted) {
      slowed.closeBatch(last);
      return slowed.currentPosterior(at);
    }
    if (at > batchStart) {
      slowed.closeSlotsBefore(at);
      slowed.closeBatch(at);
    }
    if (!outages.isSuspect(at - last, () -> expectedSinceLast(at))) {
      return slowed.currentPosterior(at);
    }
    RateLearner paused = (RateLearner) copy();
    paused.closeBatch(last);
    paused.skipTo(at);
    boolean opening = level != null && level.isClosed(at - Slots.SECONDS);
    return slowed
        .currentPosterior(at)
        .or(paused.currentPosterior(at), opening ? RESUMES_AT_OPENING : RESUMES_OTHERWISE);
  }

  private Posterior<double[]> currentPosterior(double at) {
    LevelLearner rate = level(at, 1 / UNKNOWN_GAP);
    rate.advance(at);
    year.advance(Slots.day(slots.slot(at)));
    // After long silences the lognormal tail reaches rates too high to simulate.
    double ceiling =
        at - begun > 86_400
            ? PeakRate.MARGIN
                * Math.max(
                    peak.rate(),
                    1 / (meanGap == null ? UNKNOWN_GAP : Math.min(UNKNOWN_GAP, meanGap.mean())))
            : Double.POSITIVE_INFINITY;
    return Posterior.of(
        "rate",
        arrivals,
        horizon -> {
          Function<RandomStream, LevelPath> paths = rate.paths(horizon, 0, true);
          Function<RandomStream, double[]> calendar = year.sampler(horizon.slots());
          return random -> {
            double[] path = paths.apply(random).levels();
            double[] factors = calendar.apply(random);
            Arrays.setAll(path, i -> Math.min(path[i] * factors[i], ceiling));
            return path;
          };
        },
        horizon ->
            MathArrays.ebeMultiply(rate.estimate(horizon, 0), year.estimate(horizon.slots())));
  }

  @Override
  public List<Change> changes() {
    return level == null ? List.of() : level.changes();
  }

  @Override
  public long silences() {
    return outages.count();
  }

  @Override
  public double dispersion() {
    return counted ? 1 / gapShape.likeliest() : 1;
  }

  /**
   * The quasi-likelihood weight of a count. With gamma gaps its variance is its mean over the
   * shape.
   */
  private double countWeight() {
    return Math.min(16, gapShape.likeliest());
  }

  private double expectedSinceLast(double until) {
    if (level == null) {
      return (until - last) * batchCount / (last - batchStart + OutageDetector.MIN_SECONDS);
    }
    DoubleUnaryOperator usual = level.expected();
    double expected = 0;
    for (double t = Math.max(last, until - MAX_SILENCE); t < until; t = slots.end(t)) {
      double end = Math.min(until, slots.end(t));
      expected +=
          usual.applyAsDouble(t) * (end - t) * factor(t, end) * year.mean(Slots.day(slots.slot(t)));
    }
    return expected * Math.min(1, countWeight());
  }

  /** Leaves a silence out of the likelihood, and records it as a possible closure. */
  private void skipTo(double until) {
    for (double t = Math.max(last, until - MAX_SILENCE);
        level != null && t < until;
        t = slots.end(t)) {
      double seconds = Math.min(until, slots.end(t)) - t;
      if (isOrdinary(level, t + seconds / 2, 0, seconds)) {
        level.rememberSilence(t, seconds);
      }
    }
    startBatch(until);
  }

  /** Closes the batch of every slot that ended before this time. */
  private void closeSlotsBefore(double time) {
    // The first batch gives the prior its scale, so it stays open until something arrives.
    while (time > slotEnd && (level != null || batchCount > 0)) {
      closeBatch(Math.max(slotEnd, last));
      if (time - batchStart > MAX_SILENCE) {
        startBatch(time - MAX_SILENCE);
      }
    }
  }

  private boolean isMeasurable(double end) {
    return batchCount >= SMALL_BATCH && end - batchStart >= SMALL_BATCH_SECONDS;
  }

  private void closeBatch(double end) {
    double factor = factor(batchStart, end);
    double exposure = (end - batchStart) * factor;
    if (factor == 0 && end > batchStart) {
      batchCount = 0;
      startBatch(end);
    } else if (exposure > 0) {
      double weight = countWeight();
      LevelLearner rate = level(batchStart, (batchCount + 0.5) / exposure);
      double middle = (batchStart + end) / 2;
      boolean ordinary = isOrdinary(rate, middle, batchCount, exposure);
      PoissonCount count = new PoissonCount(weight * batchCount, weight * exposure * year.season());
      if (listener != null) {
        listener.closed(
            batchStart, end, (end - batchStart) * year.season(), ordinary ? rate : null);
      } else if (ordinary) {
        rate.watch(batchStart, Math.max(end, last), count);
      }
      if (ordinary) {
        rate.observe(middle, end - batchStart, count);
      }
      batchCount = 0;
      startBatch(end);
    }
  }

  /** Adds a count to its day's total. That of a holiday says nothing of the usual level. */
  private boolean isOrdinary(LevelLearner rate, double time, double count, double exposure) {
    year.advance(Slots.day(slots.slot(time)));
    year.add(count, exposure, () -> exposure * rate.expected().applyAsDouble(time));
    return !year.isHoliday();
  }

  private void startBatch(double time) {
    batchStart = time;
    slotEnd = slots.end(time);
  }

  /** The default prior is centred on the first batch, so that it suits any unit of time. */
  private LevelLearner level(double time, double firstRate) {
    if (level == null) {
      Lognormal gap =
          meanGap == null
              ? new Lognormal(-Math.log(firstRate), Math.sqrt(VAGUE_VARIANCE))
              : meanGap.distribution();
      level = new LevelLearner(slots, time, -gap.mu(), gap.sigma() * gap.sigma(), seed);
    }
    return level;
  }

  @Override
  public double effectiveSize() {
    return level == null ? Double.NaN : level.effectiveSize();
  }

  @Override
  public void restore(Saved saved) {
    level = new LevelLearner(slots);
    super.restore(saved);
  }
}
