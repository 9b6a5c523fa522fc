package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.pattern.SlotHistory;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.internal.pattern.WeeklyPattern;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The posterior of a positive level through time.
 *
 * <p>Two filters are averaged by predictive likelihood: one follows the level freely, the other its
 * deviation from a weekly pattern that is refitted each day, from earlier days only. The free one
 * serves a cold start, and takes over on a day that departs from the pattern.
 */
public final class LevelLearner extends Stateful<LevelLearner> {
  // The probability of switching to each filter at each batch. One batch ahead the two predict
  // almost alike, but over a horizon the pattern matters, so it is dropped only if it fails badly.
  private static final double SWITCH_TO_FREE = 1e-12;
  private static final double SWITCH_TO_PATTERN = 1e-2;

  // A pattern from a few days may be a one-off change, so at first neither filter is preferred.
  private static final int DAYS_TO_CONFIRM = 4;
  private static final double SWITCH_UNCONFIRMED = 1e-6;

  private static final double FIRST_VARIANCE_AROUND_PATTERN = 0.05;

  private final Slots slots;

  @Stored private SlotHistory history = new SlotHistory();
  @Stored private ChangePoints steps = new ChangePoints();
  @Stored private ParticleSearch free;
  @Stored private @Nullable RecursiveMle patterned;

  /** Of the free filter and the patterned one. */
  @Stored("trust")
  private Weights weights = Weights.equal(2);

  @Stored private long firstDay;
  @Stored private long today;
  @Stored private long slot;
  @Stored private double place;
  @Stored private double totalCount;
  @Stored private double totalExposure;

  /** Starts at this time from a normal prior for the log level. */
  public LevelLearner(Slots slots, double time, double meanLog, double variance, long seed) {
    this.slots = slots;
    slot = slots.slot(time);
    today = Slots.day(slot);
    firstDay = today;
    free = new ParticleSearch(time, slot, meanLog, variance, seed);
  }

  /** A blank learner, for {@link #restore} to fill. */
  public LevelLearner(Slots slots) {
    this(slots, 0, 0, 0, 0);
  }

  /** The effective sample size of the free filter. */
  public double effectiveSize() {
    return free.population.weights().effectiveSize();
  }

  /** Lets the level drift up to this time. */
  public void advance(double time) {
    place = slots.place(time);
    slot = slots.slot(time);
    if (Slots.day(slot) > today) {
      today = Slots.day(slot);
      refit(time);
    }
    free.advance(time, slot);
    if (patterned != null) {
      patterned.advance(time, slot);
    }
  }

  /** Learns from a measurement at the current time, and returns its log predictive likelihood. */
  public double observe(Measurement measurement) {
    double freely = free.observe(measurement, place);
    if (patterned == null) {
      return freely;
    }
    weights = weights.times(new double[] {freely, patterned.observe(measurement, place)}, 1);
    weights =
        today - firstDay < DAYS_TO_CONFIRM
            ? weights.shared(SWITCH_UNCONFIRMED, SWITCH_UNCONFIRMED)
            : weights.shared(SWITCH_TO_FREE, SWITCH_TO_PATTERN);
    return weights.logTotal();
  }

  /** Records, for fitting the pattern, that the current level is about count / exposure. */
  public void remember(double count, double exposure) {
    history.add(slot, count, exposure);
    totalCount += count;
    totalExposure += exposure;
  }

  /**
   * Looks for a step, given that the level was about count / exposure from one time to another.
   * Call it before the level learns from that.
   */
  public void watch(double from, double until, double count, double exposure) {
    DriftFilter usual = preferred();
    boolean stepped =
        steps.add(
            new ChangePoints.Batch(
                from,
                slot,
                count,
                exposure * Math.exp(usual.pattern.tilt(slot, place)),
                usual.transientVariance(),
                usual.walkVariancePerSecond()),
            until,
            usual.pattern);
    if (stepped && patterned != null) {
      patterned.allowStep(ChangePoints.STEP_VARIANCE);
    }
  }

  /** The latest steps that {@link #watch} has found, earliest first. */
  public List<Change> changes() {
    return steps.changes();
  }

  /** Records a time without events, which enters the pattern only if it recurs. */
  public void rememberSilence(double time, double exposure) {
    history.addSilence(slots.slot(time), exposure);
  }

  /** The posterior mean of the log level now. */
  public double meanLog() {
    return patterned == null
        ? free.meanLog(slot)
        : weights.share(0) * free.meanLog(slot) + weights.share(1) * patterned.meanLog(slot);
  }

  /** The posterior mean of how much the log level rises with each unit of pressure. */
  public double response() {
    return preferred().population.mean(particle -> particle.mean[KalmanParticle.RESPONSE]);
  }

  /** The level to expect at a later time, by the pattern if there is one. */
  public double expected(double time) {
    return Math.exp(preferred().meanLog(slots.slot(time)));
  }

  /** Whether the pattern has almost no events at this time. */
  public boolean isClosed(double time) {
    return patterned != null && patterned.pattern.isClosed(slots.slot(time));
  }

  /** Draws paths over a horizon that starts at the current time or later. Thread-safe. */
  public Function<RandomStream, LevelPath> paths(Horizon horizon) {
    Function<RandomStream, LevelPath> drifting = drifting(horizon);
    WeeklyPattern pattern = preferred().pattern;
    List<ChangePoints.PossibleStep> possibleSteps = steps.possibleSteps(pattern);
    if (possibleSteps.isEmpty() || pattern.isClosed(horizon.slots[0])) {
      return drifting;
    }
    Weights odds =
        Weights.ofLogs(
            DoubleStream.concat(
                    possibleSteps.stream().mapToDouble(ChangePoints.PossibleStep::logOdds),
                    DoubleStream.of(0))
                .toArray());
    return random -> {
      LevelPath path = drifting.apply(random);
      int picked = odds.pick(random);
      if (picked == possibleSteps.size()) {
        return path;
      }
      ChangePoints.PossibleStep step = possibleSteps.get(picked);
      return path.startingAt(
          Math.exp(
              pattern.logMean(horizon.slots[0])
                  + pattern.tilt(horizon.slots[0], horizon.places[0])
                  + step.mean()
                  + step.sd() * random.normal()));
    };
  }

  private Function<RandomStream, LevelPath> drifting(Horizon horizon) {
    LevelLearner level = copy();
    level.advance(horizon.at());
    PathSampler freely = new PathSampler(level.free, horizon);
    if (level.patterned == null) {
      return freely::draw;
    }
    PathSampler byPattern = new PathSampler(level.patterned, horizon);
    return random -> (level.weights.pick(random) == 0 ? freely : byPattern).draw(random);
  }

  /** The point estimate: the pattern, or else the overall mean, with no drift or uncertainty. */
  public double[] estimate(Horizon horizon) {
    if (patterned == null) {
      return horizon.constant(totalCount > 0 ? totalCount / totalExposure : Math.exp(meanLog()));
    }
    return Arrays.stream(horizon.slots)
        .mapToDouble(patterned.pattern::logMean)
        .map(Math::exp)
        .toArray();
  }

  private DriftFilter preferred() {
    return patterned == null ? free : patterned;
  }

  private void refit(double time) {
    WeeklyPattern pattern = history.pattern(today);
    if (pattern.isFlat()) {
      patterned = null;
    } else if (patterned == null) {
      patterned = new RecursiveMle(pattern, time, slot, FIRST_VARIANCE_AROUND_PATTERN);
      weights = Weights.equal(2);
    } else {
      patterned.replacePattern(pattern);
    }
  }
}
