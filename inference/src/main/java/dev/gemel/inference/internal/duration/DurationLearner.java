package dev.gemel.inference.internal.duration;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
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
 * Learns the distribution of a duration from spells that end, are cut short or still go on.
 *
 * <p>The shape is an SMC posterior over a sketch of all spells. If the input may drift, a second
 * filter follows its scale, and spells enter the sketch with that scale taken out. Times are
 * seconds since the epoch and never run back.
 */
public final class DurationLearner extends Stateful<DurationLearner> {
  /** The duration that is assumed, very loosely, before any has been seen. */
  private static final double UNKNOWN = 300;

  private static final int FIRST_SPELLS = 20;
  private static final int ENOUGH_FOR_DRIFT = 40;
  private static final int BATCH = 8;
  private static final double MIN_BATCH_SECONDS = 120;
  private static final int FULL_BATCH = 64;
  private static final double GROWTH_BETWEEN_FITS = 0.25;

  /** With drift, each fit discounts the spells to this many. */
  private static final double MEMORY = 20_000;

  /** A settled shape is known closely. It is fitted sooner only if its spells have doubled. */
  private static final double SECONDS_BETWEEN_SETTLED_FITS = 6 * 3600;

  /** Where the clock is too coarse to follow the scale, forgetting must follow it instead. */
  private static final double COARSE_MEMORY = 1000;

  /** The spells that are going on. */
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
  private final @Nullable MeanPrior guess;
  private final Slots slots;
  private final long seed;

  private PriorObservations earlier = PriorObservations.NONE;

  /**
   * Before its first fit, each posterior is a whole fit. All copies share the last, to spare that.
   */
  private AtomicReference<@Nullable Early> early = new AtomicReference<>();

  private record Early(
      List<CensoredDuration> spells, long observations, Posterior<TimeScaledDurations> posterior) {}

  private DurationBatch batch;
  private DurationHistogram sketch;
  private ShapeChangeDetector watch = new ShapeChangeDetector();
  private OutlierFilter gate = new OutlierFilter(Double.POSITIVE_INFINITY);
  private @Nullable FamilyPosteriors fits;
  private @Nullable SpeedLearner pace;
  private double fitAt;
  private double fitted;
  private double slotEnd;
  private long observations;

  /** Learns in these families. Without {@code drifts} the distribution is constant. */
  public DurationLearner(
      List<LearnedFamily> families,
      boolean drifts,
      @Nullable MeanPrior guess,
      Slots slots,
      long seed) {
    this.families = List.copyOf(families);
    this.drifts = drifts;
    this.guess = guess;
    this.slots = slots;
    this.seed = seed;
    batch = new DurationBatch(Double.NEGATIVE_INFINITY);
    sketch = new DurationHistogram();
  }

  @Override
  public DurationLearner copy() {
    return new DurationLearner(this);
  }

  private DurationLearner(DurationLearner other) {
    this(other.families, other.drifts, other.guess, other.slots, other.seed);
    earlier = other.earlier;
    early = other.early;
    batch = new DurationBatch(other.batch);
    sketch = new DurationHistogram(other.sketch);
    watch = new ShapeChangeDetector(other.watch);
    gate = new OutlierFilter(other.gate);
    fits = other.fits;
    pace = other.pace == null ? null : new SpeedLearner(other.pace);
    fitAt = other.fitAt;
    fitted = other.fitted;
    slotEnd = other.slotEnd;
    observations = other.observations;
  }

  /**
   * A learner that has yet to see a spell, as it would be after these. They replace its guess,
   * which would count them twice.
   */
  public DurationLearner after(PriorObservations experience) {
    DurationLearner learner =
        new DurationLearner(
            families, drifts, experience.bins().isEmpty() ? guess : null, slots, seed);
    learner.earlier = experience;
    return learner;
  }

  /** A spell ended, by a clock that ticks every {@code resolution} seconds. */
  public void ended(double start, double end, double resolution) {
    add(CensoredDuration.ended(end - start, resolution), end);
  }

  /** A spell was cut short, and would have lasted longer. */
  public void outlasted(double start, double end) {
    if (end > start) {
      add(CensoredDuration.outlasting(end - start), end);
    }
  }

  /** Whether the latest spells are enough to learn from, while so many go on. */
  public boolean isDue(double now, int ongoing) {
    return hasGathered(now) && (fits == null || outweighs(ongoing, now));
  }

  private boolean hasGathered(double now) {
    int size = batch.size();
    if (fits == null) {
      return size >= FIRST_SPELLS;
    }
    boolean full = batch.ended() >= FULL_BATCH || size >= 16 * FULL_BATCH;
    boolean measurable =
        batch.ended() >= DurationBatch.MIN_TO_JUMP || size >= BATCH * DurationBatch.MIN_TO_JUMP;
    return full
        || (measurable && now >= slotEnd)
        || (batch.ended() >= BATCH && now - batch.opened() >= MIN_BATCH_SECONDS);
  }

  /** Learns from the latest spells if enough have gathered. Call it when all up to now are in. */
  public void settle(double now, Ongoing ongoing) {
    if (isDue(now, ongoing.count())) {
      closeBatch(now, ongoing);
      if (isFitDue(now)) {
        fit(now, ongoing);
      }
    }
  }

  /** The posterior at a time up to which all spells are in. */
  public Posterior<TimeScaledDurations> posterior(double at, Ongoing ongoing) {
    if (fits != null || ongoing.starts().length > 0) {
      return conclude(at, ongoing);
    }
    Early known = early.get();
    if (known == null
        || known.observations != observations
        || !known.spells.equals(batch.spells())) {
      known = new Early(batch.spells(), observations, conclude(at, ongoing));
      early.set(known);
    }
    return known.posterior;
  }

  private Posterior<TimeScaledDurations> conclude(double at, Ongoing ongoing) {
    DurationLearner ahead = new DurationLearner(this);
    ahead.closeBatch(at, ongoing);
    FamilyPosteriors known = requireNonNull(ahead.fits);
    if (ahead.pace != null) {
      return ahead.pace.posterior(known, observations);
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
    return pace == null ? List.of() : pace.changes();
  }

  /** How many spells were so absurdly long that they have been left out. */
  public long outliers() {
    return (fits == null ? gateOver(batch.spells(), spell -> {}) : gate).refused();
  }

  /**
   * The effective number of particles that follow the drift, or else the shape; NaN before the
   * first fit.
   */
  public double effectiveSize() {
    return pace != null ? pace.effectiveSize() : fits != null ? fits.effectiveSize() : Double.NaN;
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("batch", batch.save())
        .put("sketch", sketch.save())
        .put("watch", watch.save())
        .put("gate", gate.save())
        .putIfAny("fits", fits, FamilyPosteriors::save)
        .putIfAny("pace", pace, SpeedLearner::save)
        .put("fit_at", fitAt)
        .put("fitted", fitted)
        .put("slot_end", slotEnd)
        .put("observations", observations);
  }

  /** Takes up the state of a learner that was made as this one was. This one must be new. */
  @Override
  public void restore(Saved saved) {
    batch = DurationBatch.restore(saved.part("batch"));
    sketch = DurationHistogram.restore(saved.part("sketch"));
    watch.restore(saved.part("watch"));
    gate.restore(saved.part("gate"));
    fits = saved.find("fits").map(part -> FamilyPosteriors.restore(part, guess)).orElse(null);
    pace =
        saved
            .find("pace")
            .map(part -> new SpeedLearner(slots, requireNonNull(fits), part))
            .orElse(null);
    fitAt = saved.number("fit_at");
    fitted = saved.number("fitted");
    slotEnd = saved.number("slot_end");
    observations = saved.whole("observations");
  }

  private void add(CensoredDuration spell, double end) {
    observations++;
    gate.offer(spell, passed -> batch.add(passed, end - passed.value()));
  }

  /** Every batch goes through all ongoing spells, so it must not be much smaller than they are. */
  private boolean outweighs(int ongoing, double now) {
    boolean brief = isSettled() && now < slotEnd && now - batch.opened() < MIN_BATCH_SECONDS;
    return (brief ? 1 : 4) * batch.size() >= ongoing;
  }

  private void closeBatch(double now, Ongoing ongoing) {
    if (fits == null) {
      begin(now, ongoing);
    } else if (pace == null) {
      batch.spells().forEach(sketch::add);
    } else {
      int over = batch.size();
      forOngoing(now, ongoing, spell -> batch.add(spell, now - spell.low()));
      if (batch.size() > 0) {
        pace.observe(now, batch);
      }
      List<CensoredDuration> scaled = batch.first(over, pace.factor());
      scaled.forEach(sketch::add);
      if (!families.equals(List.of(LearnedFamily.EXPONENTIAL))) {
        watch.see(now, scaled, pace.yardstick(), isSettled()).ifPresent(this::beginAfresh);
      }
    }
    batch.open(now);
    slotEnd = slots.end(now);
  }

  /** Takes the scale of the gate and of the priors from the first spells. */
  private void begin(double now, Ongoing ongoing) {
    earlier.addTo(sketch);
    gate = gateOver(batch.spells(), sketch::add);
    DurationHistogram all = withOngoing(now, ongoing);
    double anchor =
        all.spells() == 0 ? UNKNOWN : all.sum(CensoredDuration::value) / Math.max(1, all.ended());
    fits = FamilyPosteriors.prior(families, guess == null ? anchor : guess.mean(), guess, seed);
  }

  private static OutlierFilter gateOver(
      List<CensoredDuration> first, Consumer<CensoredDuration> passed) {
    double[] lengths = first.stream().mapToDouble(CensoredDuration::value).sorted().toArray();
    OutlierFilter gate =
        new OutlierFilter(
            lengths.length < 4
                ? Double.POSITIVE_INFINITY
                : 4 * lengths[lengths.length * 3 / 4 - 1]);
    first.forEach(spell -> gate.offer(spell, passed));
    return gate;
  }

  private void beginAfresh(DurationHistogram recent) {
    sketch = recent;
    fits =
        FamilyPosteriors.prior(
                families, sketch.sum(CensoredDuration::value) / sketch.ended(), null, seed)
            .given(sketch);
    // The pace must take up the new shape at once.
    fitAt = 0;
    fitted = Double.NEGATIVE_INFINITY;
  }

  /** Whether the shape's memory is full. */
  private boolean isSettled() {
    return pace != null && sketch.ended() > MEMORY;
  }

  private boolean isFitDue(double now) {
    boolean soon = isSettled() && now - fitted < SECONDS_BETWEEN_SETTLED_FITS;
    return sketch.spells() >= fitAt && (!soon || sketch.ended() >= 2 * MEMORY);
  }

  private void fit(double now, Ongoing ongoing) {
    DurationHistogram all = withOngoing(now, ongoing);
    fits = requireNonNull(fits).given(all);
    if (pace != null) {
      pace.reshape(fits, all, isSettled());
    } else if (drifts && sketch.ended() >= ENOUGH_FOR_DRIFT && !sketch.isCoarse()) {
      // Earlier spells tell the shape, but little about the pace at this time of this day.
      double timely = all.ended() - Math.max(0, earlier.ended() - ENOUGH_FOR_DRIFT);
      pace = new SpeedLearner(slots, now, fits, all, Math.max(ENOUGH_FOR_DRIFT, timely), seed);
    }
    double memory = pace == null ? COARSE_MEMORY : MEMORY;
    if (drifts && sketch.ended() > memory) {
      sketch.discount(memory / sketch.ended());
    }
    fitAt = sketch.spells() * (1 + GROWTH_BETWEEN_FITS);
    fitted = now;
  }

  private DurationHistogram withOngoing(double now, Ongoing ongoing) {
    DurationHistogram all = new DurationHistogram(sketch);
    double factor = pace == null ? 1 : pace.factor();
    List<CensoredDuration> open = new ArrayList<>();
    forOngoing(now, ongoing, spell -> open.add(spell.times(factor)));
    if (isSettled() && 50 * open.size() < sketch.ended()) {
      all.addRoughly(open);
    } else {
      open.forEach(all::add);
    }
    return all;
  }

  private void forOngoing(double now, Ongoing ongoing, Consumer<CensoredDuration> action) {
    double[] starts = ongoing.starts();
    int absurd = 0;
    for (double start : starts) {
      absurd += gate.isAbsurd(now - start) ? 1 : 0;
    }
    boolean real = absurd >= OutlierFilter.COMPANY;
    for (double start : starts) {
      if (now > start && (real || !gate.isAbsurd(now - start))) {
        action.accept(CensoredDuration.outlasting(now - start));
      }
    }
  }
}
