package dev.gemel.inference.internal.duration;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Learns the distribution of a duration from observations that have ended, were censored or are
 * ongoing.
 *
 * <p>The shape has an SMC posterior given a histogram of all durations. If the input may drift, a
 * second filter follows its speed, and durations are rescaled by that speed before they enter the
 * histogram. Times are seconds since the epoch and never decrease.
 */
public final class DurationLearner extends Stateful<DurationLearner> {
  /** The centre of the vague prior while no duration has been seen. */
  private static final double DEFAULT_SECONDS = 300;

  private static final int FIRST_BATCH = 20;
  private static final int ENOUGH_FOR_DRIFT = 40;
  private static final int BATCH = 8;
  private static final double MIN_BATCH_SECONDS = 120;
  private static final int FULL_BATCH = 64;

  /** Twice as much once the scale is followed apart from the shape. */
  private static final double GROWTH_BETWEEN_FITS = 0.25;

  /** With drift, each fit discounts the histogram to this total weight. */
  private static final double MEMORY = 20_000;

  /** A settled shape is known precisely, so it is refitted sooner only if its data have doubled. */
  private static final double SECONDS_BETWEEN_SETTLED_FITS = 6 * 3600;

  /** Where the clock is too coarse to follow the scale, forgetting must follow it instead. */
  private static final double COARSE_MEMORY = 1000;

  /** The durations that have begun and not yet ended. */
  public interface Ongoing {
    int count();

    /** When each began. */
    double[] starts();

    static Ongoing of(double... starts) {
      return new Ongoing() {
        @Override
        public int count() {
          return starts.length;
        }

        @Override
        public double[] starts() {
          return starts.clone();
        }
      };
    }
  }

  private final List<LearnedFamily> families;
  private final boolean drifts;
  private final @Nullable MeanPrior meanPrior;
  private final Slots slots;
  private final long seed;

  private PriorObservations earlier = PriorObservations.NONE;

  /** Before the first fit each posterior costs a whole fit, so all copies share the latest one. */
  private final AtomicReference<@Nullable CachedPosterior> cached = new AtomicReference<>();

  private record CachedPosterior(
      List<CensoredDuration> durations,
      long observations,
      Posterior<TimeScaledDurations> posterior) {}

  private @Nullable FamilyPosteriors fits;
  @Stored private DurationBatch batch = new DurationBatch();
  @Stored private DurationHistogram histogram = new DurationHistogram();
  @Stored private ShapeChangeDetector shapeDetector = new ShapeChangeDetector();
  @Stored private OutlierFilter outlierFilter = new OutlierFilter(Double.POSITIVE_INFINITY);

  @Stored private @Nullable SpeedLearner speed;
  @Stored private double fitAt;
  @Stored private double fitted;
  @Stored private double slotEnd;
  @Stored private long observations;

  /** Learns in these families. Without {@code drifts} the distribution is constant. */
  public DurationLearner(
      List<LearnedFamily> families,
      boolean drifts,
      @Nullable MeanPrior meanPrior,
      Slots slots,
      long seed) {
    this.families = List.copyOf(families);
    this.drifts = drifts;
    this.meanPrior = meanPrior;
    this.slots = slots;
    this.seed = seed;
  }

  /**
   * A new learner that starts from these observations. They replace the prior of the mean, which
   * would count them twice.
   */
  public DurationLearner after(PriorObservations prior) {
    DurationLearner learner =
        new DurationLearner(
            families, drifts, prior.bins().isEmpty() ? meanPrior : null, slots, seed);
    learner.earlier = prior;
    return learner;
  }

  /** A duration ended, by a clock that ticks every {@code resolution} seconds. */
  public void ended(double start, double end, double resolution) {
    add(CensoredDuration.ended(end - start, resolution), end);
  }

  /** A duration was right-censored: it would have lasted longer. */
  public void outlasted(double start, double end) {
    if (end > start) {
      add(CensoredDuration.rightCensored(end - start), end);
    }
  }

  /** Whether the batch is large enough to learn from, given the number of ongoing durations. */
  public boolean isDue(double now, int ongoing) {
    return isBatchReady(now) && (fits == null || outweighs(ongoing, now));
  }

  private boolean isBatchReady(double now) {
    int size = batch.size();
    if (fits == null) {
      return size >= FIRST_BATCH;
    }
    double unit = speed == null ? 1 : speed.estimator().endsPerUnit();
    double ended = batch.ended() / unit;
    boolean full = ended >= FULL_BATCH || size >= 16 * FULL_BATCH;
    boolean measurable =
        ended >= DurationBatch.MIN_TO_JUMP || size >= unit * BATCH * DurationBatch.MIN_TO_JUMP;
    return full
        || (measurable && now >= slotEnd)
        || (ended >= BATCH && now - batch.opened() >= MIN_BATCH_SECONDS);
  }

  /** Learns from the batch if it is due. Call it when all observations up to now are in. */
  public void settle(double now, Ongoing ongoing) {
    if (isDue(now, ongoing.count())) {
      closeBatch(now, ongoing);
      if (isFitDue(now)) {
        fit(now, ongoing);
      }
    }
  }

  /** The posterior at a time up to which all observations are in. */
  public Posterior<TimeScaledDurations> posterior(double at, Ongoing ongoing) {
    if (fits != null || ongoing.starts().length > 0) {
      return computePosterior(at, ongoing);
    }
    CachedPosterior known = cached.get();
    if (known == null
        || known.observations != observations
        || !known.durations.equals(batch.durations())) {
      known = new CachedPosterior(batch.durations(), observations, computePosterior(at, ongoing));
      cached.set(known);
    }
    return known.posterior;
  }

  private Posterior<TimeScaledDurations> computePosterior(double at, Ongoing ongoing) {
    DurationLearner ahead = copy();
    ahead.closeBatch(at, ongoing);
    FamilyPosteriors known = requireNonNull(ahead.fits);
    if (ahead.speed != null) {
      return ahead.speed.posterior(known, observations);
    }
    FamilyPosteriors current = known.given(ahead.withOngoing(at, ongoing));
    Function<RandomStream, Distribution> draws = current.sampler(Function.identity());
    return Posterior.of(
        current.likeliest().label(),
        observations,
        horizon -> random -> new TimeScaledDurations(draws.apply(random), horizon.constant(1)),
        horizon -> new TimeScaledDurations(current.mode(), horizon.constant(1)));
  }

  /** The latest steps in the scale, earliest first; none if it may not drift. */
  public List<Change> changes() {
    return speed == null ? List.of() : speed.changes();
  }

  /** How many durations have been left out as outliers. */
  public long outliers() {
    return (fits == null ? outlierFilterOver(batch.durations(), duration -> {}) : outlierFilter)
        .refused();
  }

  /**
   * The effective number of particles that follow the drift, or else the shape; NaN before the
   * first fit.
   */
  public double effectiveSize() {
    return speed != null ? speed.effectiveSize() : fits != null ? fits.effectiveSize() : Double.NaN;
  }

  @Override
  public Saved save() {
    return super.save().putIfAny("fits", fits, FamilyPosteriors::save);
  }

  /** Restores a learner that was made like this one, though its families may differ. */
  @Override
  public void restore(Saved saved) {
    fits =
        saved
            .find("fits")
            .map(part -> FamilyPosteriors.restore(part, families, meanPrior, seed))
            .orElse(null);
    speed = fits == null ? null : new SpeedLearner(slots, fits);
    super.restore(saved);
  }

  private void add(CensoredDuration duration, double end) {
    observations++;
    outlierFilter.offer(duration, accepted -> batch.add(accepted, end - accepted.value()));
  }

  /**
   * Closing a batch visits all ongoing durations, so it must not be much smaller than their number.
   */
  private boolean outweighs(int ongoing, double now) {
    boolean brief = isSettled() && now < slotEnd && now - batch.opened() < MIN_BATCH_SECONDS;
    return (brief ? 1 : 4) * batch.size() >= ongoing;
  }

  private void closeBatch(double now, Ongoing ongoing) {
    if (fits == null) {
      begin(now, ongoing);
    } else if (speed == null) {
      batch.durations().forEach(histogram::add);
    } else {
      int over = batch.size();
      forOngoing(now, ongoing, duration -> batch.add(duration, now - duration.low()));
      if (batch.size() > 0) {
        speed.observe(now, batch);
      }
      List<CensoredDuration> scaled = batch.first(over, speed.factor());
      scaled.forEach(histogram::add);
      if (!families.equals(List.of(LearnedFamily.EXPONENTIAL))) {
        shapeDetector
            .observe(now, scaled, speed.estimator(), isSettled())
            .ifPresent(this::restartShape);
      }
    }
    batch.open(now);
    slotEnd = slots.end(now);
  }

  /** Scales the outlier filter and the priors by the first durations. */
  private void begin(double now, Ongoing ongoing) {
    earlier.addTo(histogram);
    outlierFilter = outlierFilterOver(batch.durations(), histogram::add);
    DurationHistogram all = withOngoing(now, ongoing);
    double anchor =
        all.count() == 0
            ? DEFAULT_SECONDS
            : all.sum(CensoredDuration::value) / Math.max(1, all.ended());
    fits =
        FamilyPosteriors.prior(
            families, meanPrior == null ? anchor : meanPrior.mean(), meanPrior, seed);
  }

  private static OutlierFilter outlierFilterOver(
      List<CensoredDuration> first, Consumer<CensoredDuration> accepted) {
    double[] lengths = first.stream().mapToDouble(CensoredDuration::value).sorted().toArray();
    OutlierFilter outlierFilter =
        new OutlierFilter(
            lengths.length < 4
                ? Double.POSITIVE_INFINITY
                : 4 * lengths[lengths.length * 3 / 4 - 1]);
    first.forEach(duration -> outlierFilter.offer(duration, accepted));
    return outlierFilter;
  }

  private void restartShape(DurationHistogram recent) {

    histogram = recent;
    fits =
        FamilyPosteriors.prior(
                families, histogram.sum(CensoredDuration::value) / histogram.ended(), null, seed)
            .given(histogram);
    // The speed learner must take up the new shape at once.
    fitAt = 0;
    fitted = Double.NEGATIVE_INFINITY;
  }

  /** Whether the shape's memory is full. */
  private boolean isSettled() {
    return speed != null && histogram.ended() > MEMORY;
  }

  private boolean isFitDue(double now) {
    boolean soon = isSettled() && now - fitted < SECONDS_BETWEEN_SETTLED_FITS;
    return histogram.count() >= fitAt && (!soon || histogram.ended() >= 2 * MEMORY);
  }

  private void fit(double now, Ongoing ongoing) {
    DurationHistogram all = withOngoing(now, ongoing);
    fits = requireNonNull(fits).given(all);

    if (speed != null) {
      speed.reshape(fits, all, isSettled());
    } else if (drifts && histogram.ended() >= ENOUGH_FOR_DRIFT && !histogram.isCoarse()) {
      // Prior observations inform the shape, but say little about the current speed.
      double timely = all.ended() - Math.max(0, earlier.ended() - ENOUGH_FOR_DRIFT);
      SpeedLearner first =
          new SpeedLearner(slots, now, fits, all, Math.max(ENOUGH_FOR_DRIFT, timely), seed);
      speed =
          histogram.ended() >= ENOUGH_FOR_DRIFT * first.estimator().endsPerUnit() ? first : null;
    }
    double memory = speed == null ? COARSE_MEMORY : MEMORY;
    if (drifts && histogram.ended() > memory) {
      histogram.discount(memory / histogram.ended());
    }
    fitAt = histogram.count() * (1 + GROWTH_BETWEEN_FITS * (speed == null ? 1 : 2));
    fitted = now;
  }

  private DurationHistogram withOngoing(double now, Ongoing ongoing) {
    DurationHistogram all = histogram.copy();
    double factor = speed == null ? 1 : speed.factor();
    List<CensoredDuration> open = new ArrayList<>();
    forOngoing(now, ongoing, duration -> open.add(duration.times(factor)));
    if (isSettled() && 50 * open.size() < histogram.ended()) {
      all.addGrouped(open);
    } else {
      open.forEach(all::add);
    }
    return all;
  }

  private void forOngoing(double now, Ongoing ongoing, Consumer<CensoredDuration> action) {
    double[] starts = ongoing.starts();
    int outliers = 0;
    for (double start : starts) {
      outliers += outlierFilter.isOutlier(now - start) ? 1 : 0;
    }
    boolean real = outliers >= OutlierFilter.MIN_CLUSTER;
    for (double start : starts) {
      if (now > start && (real || !outlierFilter.isOutlier(now - start))) {
        action.accept(CensoredDuration.rightCensored(now - start));
      }
    }
  }
}
