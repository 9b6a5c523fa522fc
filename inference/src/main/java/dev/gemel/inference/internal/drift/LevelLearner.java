package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.SlotHistory;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * The posterior of a positive level through time: a weekly pattern, times a deviation that drifts.
 * The model is stated in docs/methods.md. Times are seconds since the epoch.
 *
 * <p>A pattern from a few days may be a change that happened once. So at first a second filter
 * follows the level without it, and the two are weighted by their predictive likelihoods. Such a
 * filter also starts when many events come at a time that the pattern has as closed. Against a
 * pattern that earlier days have borne out, it holds only until midnight.
 */
public final class LevelLearner extends Stateful<LevelLearner> {
  private static final int FIRST_FIT = 8;
  private static final double GROWTH_BETWEEN_FITS = 1.5;

  /**
   * Once the pattern has had this many days, the filter without it is dropped if it is far behind.
   */
  private static final int DAYS_TO_CONFIRM = 15;

  /** The chance of going back to the pattern at a measurement; leaving it has the square. */
  private static final double SWITCH = 1e-4;

  /** More events than this in one batch of a closed slot suggest that it is open today. */
  private static final double OPENING = 6;

  private final Slots slots;
  @Stored private LevelPrior prior;
  @Stored private LevelHistory history = new LevelHistory();
  @Stored private ChangePoints steps = new ChangePoints();
  @Stored private RandomStream random;

  /** The one with the pattern, if there is one, comes first. */
  @Stored private List<LevelFilter> filters = new ArrayList<>();

  @Stored private Weights weights = Weights.equal(1);

  /** How many measurements have been eventful, and at how many the dynamics are drawn anew. */
  @Stored private long batches;

  @Stored private long fitAt = FIRST_FIT;

  @Stored(optional = true)
  private PatternCheck check = new PatternCheck();

  /** The day on which the pattern is fitted anew. */
  @Stored private long fitOn;

  /** Starts at this time from a normal prior for the log level. */
  public LevelLearner(Slots slots, double time, double meanLog, double variance, long seed) {
    this.slots = slots;
    prior = new LevelPrior(slots.wallClock(time), meanLog, variance);
    random = RandomStream.of(seed);
    filters.add(new LevelFilter(prior, random));
    fitOn = day(prior.time()) + 1;
  }

  /** A blank learner, for {@link #restore} to fill. */
  public LevelLearner(Slots slots) {
    this(slots, 0, 0, 0, 0);
  }

  /** The effective number of hypotheses of the dynamics. */
  public double effectiveSize() {
    return main().weights.effectiveSize();
  }

  /** Lets the level drift up to this time. */
  public void advance(double time) {
    advance(time, 0, 0);
  }

  /**
   * Learns from a measurement of the level's average over {@code span} seconds around a time, and
   * returns its log predictive likelihood.
   */
  public double observe(double time, double span, Measurement measurement) {
    advance(time, span, measurement.pressure());
    PoissonCount count = equivalent(measurement);
    if (filters.size() == 1
        && isClosed(time)
        && count.count() > OPENING + 10 * count.exposure() * main().pattern.at(main().time)) {
      filters.add(
          new LevelFilter(
              new LevelPrior(main().time, Math.log(count.count() / count.exposure()), 1), random));
      filters.get(1).predict(main().time, span, measurement.pressure());
      weights = Weights.of(1, SWITCH);
    }
    double[] logs = new double[filters.size()];
    Arrays.setAll(logs, i -> filters.get(i).update(measurement));

    Weights posterior = weights.times(logs, 1);
    weights =
        filters.size() == 1 || posterior.impossible()
            ? weights
            : posterior.shared(SWITCH, SWITCH * SWITCH);
    if (count.exposure() > 0) {
      check.add(count, main().pattern.logAt(main().time));
      history.add(new LevelHistory.Batch(main().time, span, count.count(), count.exposure()));
    }
    if (measurement.isEventful() && ++batches >= fitAt) {
      fitAt = (long) (GROWTH_BETWEEN_FITS * (double) batches);
      filters.set(0, main().refitted(main().pattern, prior, history, false, random));
    }
    return posterior.logTotal();
  }

  /** Looks for a step, given a count from one time to another that the level has yet to learn. */
  public void watch(double from, double until, PoissonCount measured) {
    watch(from, until, measured, steps, WeeklyPattern.NONE, 0);
  }

  /**
   * The same for a part of the level, whose share of it has a pattern of its own, and a log that
   * drifts with this variance.
   */
  public void watch(
      double from,
      double until,
      PoissonCount measured,
      ChangePoints into,
      WeeklyPattern share,
      double variance) {
    PoissonCount count = measured.plain();
    LevelFilter trusted = filters.get(weights.heaviest());
    WeeklyPattern pattern = trusted.pattern;
    double middle = slots.wallClock((from + until) / 2);
    long slot = Slots.containing(middle);
    if (pattern.isClosed(slot) || share.isClosed(slot)) {
      return;
    }
    LevelModel usual = trusted.likeliest();
    // Without a lull between two days, a difference between them is a step like any other.
    boolean pausesAtNight =
        pattern.quietness((double) (Slots.day(slot) * Slots.PER_DAY + 6) * Slots.SECONDS, 0) > 2;
    into.add(
        new ChangePoints.Batch(
            from,
            slot,
            count.count(),
            count.exposure() * Math.exp(pattern.logAt(middle) - pattern.logMean(slot)),
            pattern.logVariance(slot)
                + usual.transientVariance(pausesAtNight)
                + share.logVariance(slot)
                + variance,
            usual.variancePerSecond()),
        until,
        each -> pattern.logMean(each) + share.logMean(each));
  }

  /** The latest steps that {@link #watch} has found, earliest first. */
  public List<Change> changes() {
    return steps.changes();
  }

  /** Records a time without events, which enters the pattern only if it recurs. */
  public void rememberSilence(double time, double exposure) {
    history.slots.addSilence(slots.slot(time), exposure);
  }

  /** The posterior mean of the log of the level's average over the last {@code span} seconds. */
  public double meanLog(double span) {
    return weights.mean(
        i -> {
          LevelFilter filter = filters.get(i);
          return filter.deviation(span) + filter.pattern.logAhead(filter.time - span, span);
        });
  }

  /** The posterior mean of how much the log level rises with each unit of pressure. */
  public double response() {
    return main().response().mean();
  }

  /** The level to expect at later times, by the pattern if there is one. */
  public DoubleUnaryOperator expected() {
    double deviation = main().deviation(0);
    WeeklyPattern pattern = main().pattern;
    return time -> Math.exp(deviation + pattern.logMean(slots.slot(time)));
  }

  /** Whether the pattern has almost no events at this time. */
  public boolean isClosed(double time) {
    return main().pattern.isClosed(slots.slot(time));
  }

  /**
   * Draws paths over a horizon that starts at the current time or later. Each value is the level's
   * average over the {@code span} seconds ahead. Thread-safe.
   *
   * @param largeShocks whether those are to come too. In a speed or a head count they go with one
   *     in the demand, as on a holiday, and drawn apart from that they would fake a collapse
   */
  public Function<RandomStream, LevelPath> paths(
      Horizon horizon, double span, boolean largeShocks) {
    List<PathSampler> samplers =
        filters.stream()
            .map(filter -> new PathSampler(filter, horizon, span, largeShocks))
            .toList();
    Weights chances = weights;
    long today = day(main().time);
    long[] stepSlots = horizon.slots();
    boolean untilMidnight = check.isBorneOut();
    return stream -> {
      int chosen = chances.pick(stream);
      LevelPath path = samplers.get(chosen).draw(stream);
      if (chosen > 0 && untilMidnight) {
        double[] usual = samplers.get(0).draw(stream).levels();
        Arrays.setAll(
            path.levels(), i -> Slots.day(stepSlots[i]) > today ? usual[i] : path.levels()[i]);
      }
      return path;
    };
  }

  /** The point estimate: the pattern, or else the overall mean, with no drift or uncertainty. */
  public double[] estimate(Horizon horizon, double span) {
    WeeklyPattern pattern = main().pattern;
    if (pattern.isFlat()) {
      double mean = history.mean();
      return horizon.constant(mean > 0 ? mean : Math.exp(meanLog(span)));
    }
    return Arrays.stream(horizon.middles).map(t -> Math.exp(pattern.logAhead(t, span))).toArray();
  }

  private LevelFilter main() {
    return filters.get(0);
  }

  private void advance(double time, double span, double pressure) {
    double now = slots.wallClock(time);
    if (day(now) > day(main().time)) {
      check.closeDay();
      if (check.isBorneOut()) {
        keepOnlyMain();
      }
    }
    if (day(now) >= fitOn) {
      refit(day(now));
    }
    filters.forEach(filter -> filter.predict(now, span, pressure));
  }

  private void keepOnlyMain() {
    filters = new ArrayList<>(List.of(main()));
    weights = Weights.equal(1);
  }

  private void refit(long today) {
    long days = today - day(prior.time());
    fitOn = today + SlotHistory.daysBetweenFits(days);
    WeeklyPattern pattern = history.slots.pattern(today);
    LevelFilter old = main();
    filters.set(
        0, old.refitted(pattern, prior, history, pattern.isFlat() != old.pattern.isFlat(), random));
    if (old.pattern.isFlat() && !pattern.isFlat()) {
      filters.add(old);
      check = new PatternCheck();
      weights = Weights.equal(2);
    } else if (pattern.isFlat() || (days >= DAYS_TO_CONFIRM && weights.share(0) > 1 - SWITCH)) {
      keepOnlyMain();
    } else if (weights.share(0) < 1 - SWITCH) {
      filters.set(1, filters.get(1).refitted(WeeklyPattern.NONE, prior, history, false, random));
    }
  }

  /**
   * The count that the history keeps for a measurement. For one that is no count, it has the score
   * and the information of the normal likelihood that would have given the same posterior, as in
   * expectation propagation (Minka, 2001). The response to its pressure is taken out.
   */
  private PoissonCount equivalent(Measurement measurement) {
    if (measurement instanceof PoissonCount count) {
      return count.plain();
    }
    GaussianSumFilter.Normal before = main().predicted();
    Measurement.Updated after = measurement.update(before.mean(), before.variance());
    double precision = 1 / after.variance() - 1 / before.variance();
    if (!(precision * before.variance() > 1e-3)) {
      return new PoissonCount(0, 0);
    }
    double score = (after.mean() - before.mean()) / before.variance();
    return new PoissonCount(
        Math.max(0, precision + score),
        precision * Math.exp(measurement.pressure() * response() - after.mean()));
  }

  private static long day(double wallClock) {
    return Slots.day(Slots.containing(wallClock));
  }
}
