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
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Learns arrivals whose rate has a weekly pattern and drifts. Arrivals are counted in batches, cut
 * by their own times and number, so the result does not depend on how they were delivered.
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

  public RateLearner(Slots slots, Gaps gaps, @Nullable MeanPrior meanGap, long seed) {
    this.slots = slots;
    this.gaps = gaps;
    this.meanGap = meanGap;
    this.seed = seed;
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
      Arrays.setAll(
          expected,
          i ->
              (ends.get(i) - (i == 0 ? start : ends.get(i - 1)))
                  * (level == null || expected.length == 1
                      ? 1
                      : level.expected(ends.get(i) - 1e-3)));
      Weights shares = Weights.of(expected);
      for (int i = 0; i < expected.length; i++) {
        batchCount += count * shares.share(i);
        double end = ends.get(i);
        if ((end >= slotEnd && (level != null || batchCount > 0)) || isMeasurable(end)) {
          closeBatch(end);
        }
      }
      arrivals += (long) count;
      peak =
          count > 0
              ? new PeakRate(Math.max(peak.rate(), count / (until - from)), peak.gap())
              : peak;
    }
  }

  @Override
  public Posterior<TimeScaledDurations> posterior(double at) {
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

  private Posterior<TimeScaledDurations> currentPosterior(double at) {
    LevelLearner rate = level(at, 1 / UNKNOWN_GAP);
    rate.advance(at);
    Weights shapes = gapShape.posterior();
    boolean poisson = gaps == Gaps.EXPONENTIAL || counted;
    int likeliest = shapes.heaviest();
    // After long silences the lognormal tail reaches rates too high to simulate.
    double ceiling =
        at - begun > 86_400
            ? PeakRate.MARGIN
                * Math.max(
                    peak.rate(),
                    1 / (meanGap == null ? UNKNOWN_GAP : Math.min(UNKNOWN_GAP, meanGap.mean())))
            : Double.POSITIVE_INFINITY;
    return Posterior.of(
        gaps != Gaps.GAMMA && GapShapeLearner.shape(likeliest) == 1 ? "exponential" : "gamma",
        arrivals,
        horizon -> {
          Function<RandomStream, LevelPath> paths = rate.paths(horizon);
          return random ->
              new TimeScaledDurations(
                  GapShapeLearner.gaps(poisson ? likeliest : shapes.pick(random)),
                  Arrays.stream(paths.apply(random).levels())
                      .map(drawn -> Math.min(drawn, ceiling))
                      .toArray());
        },
        horizon ->
            new TimeScaledDurations(GapShapeLearner.gaps(likeliest), rate.estimate(horizon)));
  }

  @Override
  public List<Change> changes() {
    return level == null ? List.of() : level.changes();
  }

  @Override
  public long silences() {
    return outages.count();
  }

  /**
   * The quasi-likelihood weight of a count. With gamma gaps its variance is its mean over the
   * shape.
   */
  private double countWeight() {
    return Math.min(16, GapShapeLearner.shape(gapShape.posterior().heaviest()));
  }

  private double expectedSinceLast(double until) {
    if (level == null) {
      return (until - last) * batchCount / (last - batchStart + OutageDetector.MIN_SECONDS);
    }
    double expected = 0;
    for (double t = Math.max(last, until - MAX_SILENCE); t < until; t = slots.end(t)) {
      double end = Math.min(until, slots.end(t));
      expected += level.expected(t) * (end - t) * factor(t, end);
    }
    return expected * Math.min(1, countWeight());
  }

  /** Leaves a silence out of the likelihood, and records it as a possible closure. */
  private void skipTo(double until) {
    for (double t = Math.max(last, until - MAX_SILENCE);
        level != null && t < until;
        t = slots.end(t)) {
      level.rememberSilence(t, Math.min(until, slots.end(t)) - t);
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
      rate.advance(batchStart + (end - batchStart) / 2);
      rate.watch(batchStart, Math.max(end, last), weight * batchCount, weight * exposure);
      rate.observe(new PoissonCount(weight * batchCount, weight * exposure));
      rate.remember(batchCount, exposure);
      batchCount = 0;
      startBatch(end);
    }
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
