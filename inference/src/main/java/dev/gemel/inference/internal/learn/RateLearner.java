package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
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
  /** The mean gap that is assumed, very loosely, when no time at all has been watched. */
  static final double UNKNOWN_GAP = 600;

  private static final double VAGUE_VARIANCE = 4;
  private static final int SMALL_BATCH = 10;
  private static final double SMALL_BATCH_SECONDS = 120;
  private static final int FULL_BATCH = 100;

  /** Of a longer silence only the last part is worked through; the rest would add nothing. */
  private static final double MAX_SILENCE = 60 * 86_400;

  // The chance that a suspect silence which still goes on ends with the stream back at its usual
  // rate.
  private static final double RESUMES_AT_OPENING = 0.9;
  private static final double RESUMES_OTHERWISE = 0.25;

  /** What is known of the gaps between arrivals, once the rate is taken out. */
  public enum Gaps {
    EXPONENTIAL,
    GAMMA,
    UNKNOWN
  }

  private final Slots slots;
  private final Gaps gaps;
  private final @Nullable MeanPrior guess;
  private final long seed;
  private final OutageDetector silences;
  private final GapShapeLearner regularity;
  private @Nullable LevelLearner level;
  private double begun = Double.NaN;
  private double last = Double.NaN;
  private double batchStart = Double.NaN;
  private double slotEnd = Double.NaN;
  private double batchCount;
  private long arrivals;
  private boolean counted;
  private PeakRate peak = PeakRate.NONE;

  public RateLearner(Slots slots, Gaps gaps, @Nullable MeanPrior meanGap, long seed) {
    this.slots = slots;
    this.gaps = gaps;
    this.guess = meanGap;
    this.seed = seed;
    silences = new OutageDetector();
    regularity = new GapShapeLearner();
  }

  private RateLearner(RateLearner other) {
    slots = other.slots;
    gaps = other.gaps;
    guess = other.guess;
    seed = other.seed;
    silences = other.silences.copy();
    regularity = other.regularity.copy();
    level = other.level == null ? null : other.level.copy();
    begun = other.begun;
    last = other.last;
    batchStart = other.batchStart;
    slotEnd = other.slotEnd;
    batchCount = other.batchCount;
    arrivals = other.arrivals;
    counted = other.counted;
    peak = other.peak;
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
    if (silences.setAside(gap, () -> expectedSinceLast(time))) {
      closeBatch(last);
      skipTo(time);
    } else {
      watchUntil(time);
      batchCount++;
      arrivals++;
      if (gaps != Gaps.EXPONENTIAL) {
        regularity.add(gap, resolution);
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
      // Only whole half hours may be closed ones: where counting stops or starts, the counts tell
      // the rate.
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
    RateLearner fallen = new RateLearner(this);
    if (counted) {
      fallen.closeBatch(last);
      return fallen.conclude(at);
    }
    if (at > batchStart) {
      fallen.watchUntil(at);
      fallen.closeBatch(at);
    }
    if (!silences.isSuspect(at - last, () -> expectedSinceLast(at))) {
      return fallen.conclude(at);
    }
    RateLearner paused = new RateLearner(this);
    paused.closeBatch(last);
    paused.skipTo(at);
    boolean opening = level != null && level.isClosed(at - Slots.SECONDS);
    return fallen
        .conclude(at)
        .or(paused.conclude(at), opening ? RESUMES_AT_OPENING : RESUMES_OTHERWISE);
  }

  private Posterior<TimeScaledDurations> conclude(double at) {
    LevelLearner rate = level(at, 1 / UNKNOWN_GAP);
    rate.advance(at);
    Weights shapes = regularity.posterior();
    boolean poisson = gaps == Gaps.EXPONENTIAL || counted;
    int likeliest = shapes.heaviest();
    // After long silences the tail of a log rate reaches rates that would never let a run end.
    double ceiling =
        at - begun > 86_400
            ? PeakRate.MARGIN
                * Math.max(
                    peak.rate(),
                    1 / (guess == null ? UNKNOWN_GAP : Math.min(UNKNOWN_GAP, guess.mean())))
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
    return silences.count();
  }

  @Override
  public ArrivalLearner copy() {
    return new RateLearner(this);
  }

  /**
   * How many Poisson arrivals one of these is worth: a count's variance is its mean over the shape.
   */
  private double worth() {
    return Math.min(16, GapShapeLearner.shape(regularity.posterior().heaviest()));
  }

  private double expectedSinceLast(double until) {
    if (level == null) {
      return (until - last) * batchCount / (last - batchStart + OutageDetector.SHORTEST);
    }
    double expected = 0;
    for (double t = Math.max(last, until - MAX_SILENCE); t < until; t = slots.end(t)) {
      expected += level.expected(t) * (Math.min(until, slots.end(t)) - t);
    }
    return expected * Math.min(1, worth());
  }

  /** The time that is skipped may be a closure. */
  private void skipTo(double until) {
    for (double t = Math.max(last, until - MAX_SILENCE);
        level != null && t < until;
        t = slots.end(t)) {
      level.rememberSilence(t, Math.min(until, slots.end(t)) - t);
    }
    startBatch(until);
  }

  /** Closes the batch of every slot that ended before this time. */
  private void watchUntil(double time) {
    // The prior takes its scale from the first batch, so that one lasts until something has
    // arrived.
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
    double exposure = end - batchStart;
    if (exposure > 0) {
      double worth = worth();
      LevelLearner rate = level(batchStart, (batchCount + 0.5) / exposure);
      rate.advance(batchStart + exposure / 2);
      rate.watch(batchStart, Math.max(end, last), worth * batchCount, worth * exposure);
      rate.observe(new PoissonCount(worth * batchCount, worth * exposure));
      rate.remember(batchCount, exposure);
      batchCount = 0;
      startBatch(end);
    }
  }

  private void startBatch(double time) {
    batchStart = time;
    slotEnd = slots.end(time);
  }

  /** Without a guess the prior is centred on the first batch, so that it fits any scale of time. */
  private LevelLearner level(double time, double firstRate) {
    if (level == null) {
      Lognormal gap =
          guess == null
              ? new Lognormal(-Math.log(firstRate), Math.sqrt(VAGUE_VARIANCE))
              : guess.distribution();
      level = new LevelLearner(slots, time, -gap.mu(), gap.sigma() * gap.sigma(), seed);
    }
    return level;
  }

  @Override
  public double effectiveSize() {
    return level == null ? Double.NaN : level.effectiveSize();
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("begun", begun)
        .put("last", last)
        .put("batch_start", batchStart)
        .put("slot_end", slotEnd)
        .put("batch_count", batchCount)
        .put("arrivals", arrivals)
        .put("counted", counted)
        .put("peak_rate", peak.rate())
        .put("peak_gap", peak.gap())
        .put("silences", silences.save())
        .put("regularity", regularity.save())
        .putIfAny("level", level, LevelLearner::save);
  }

  @Override
  public void restore(Saved saved) {
    begun = saved.number("begun");
    last = saved.number("last");
    batchStart = saved.number("batch_start");
    slotEnd = saved.number("slot_end");
    batchCount = saved.number("batch_count");
    arrivals = saved.whole("arrivals");
    counted = saved.flag("counted");
    peak = new PeakRate(saved.number("peak_rate"), saved.number("peak_gap"));
    silences.restore(saved.part("silences"));
    regularity.restore(saved.part("regularity"));
    level = saved.find("level").map(part -> new LevelLearner(slots)).orElse(null);
    if (level != null) {
      level.restore(saved.part("level"));
    }
  }
}
