package dev.gemel.inference.internal.drift;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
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
 * <p>Two filters compete by predictive likelihood: one follows the level freely, the other follows
 * its distance from a weekly pattern that is fitted anew each day, from earlier days only. The free
 * one serves a cold start, and takes over on a day that breaks the pattern.
 */
public final class LevelLearner extends Stateful<LevelLearner> {
  // The weight that passes to each filter at each batch. From one batch to the next the two predict
  // almost alike, while over a horizon the pattern matters; so only a gross failure may unseat it.
  private static final double TO_FREE = 1e-12;
  private static final double TO_PATTERN = 1e-2;

  // What one or two days showed may have been a change and no pattern, so it gets no such favour.
  private static final int DAYS_TO_CONFIRM = 4;
  private static final double WHILE_UNCONFIRMED = 1e-6;

  private static final double FIRST_VARIANCE_AROUND_PATTERN = 0.05;

  private final Slots slots;

  private SlotHistory history;
  private DriftFilter free;
  private ChangePoints steps;
  private @Nullable DriftFilter patterned;
  private Weights trust = Weights.equal(2);
  private long firstDay;
  private long today;
  private long slot;
  private double place;
  private double totalCount;
  private double totalExposure;

  /** Starts at this time from a normal belief about the log level. */
  public LevelLearner(Slots slots, double time, double meanLog, double variance, long seed) {
    this.slots = slots;

    history = new SlotHistory();
    steps = new ChangePoints();
    slot = slots.slot(time);
    today = Slots.day(slot);
    firstDay = today;
    free =
        new DriftFilter(
            WeeklyPattern.NONE, time, slot, meanLog, variance, new ParticleSearch(seed));
  }

  @Override
  public LevelLearner copy() {
    return new LevelLearner(this);
  }

  private LevelLearner(LevelLearner other) {
    slots = other.slots;

    history = other.history.copy();
    steps = new ChangePoints(other.steps);
    free = new DriftFilter(other.free);
    patterned = other.patterned == null ? null : new DriftFilter(other.patterned);
    trust = other.trust;
    firstDay = other.firstDay;
    today = other.today;
    slot = other.slot;
    place = other.place;
    totalCount = other.totalCount;
    totalExposure = other.totalExposure;
  }

  /** A blank learner, for {@link #restore} to fill. */
  public LevelLearner(Slots slots) {
    this(slots, 0, 0, 0, 0);
  }

  @Override
  public void restore(Saved saved) {
    history = new SlotHistory();
    history.restore(saved.part("history"));
    steps = new ChangePoints(saved.part("steps"));
    free = new DriftFilter(saved.part("free"));
    patterned = saved.find("patterned").map(DriftFilter::new).orElse(null);
    trust = Weights.restore(saved.part("trust"));

    firstDay = saved.whole("first_day");
    today = saved.whole("today");
    slot = saved.whole("slot");
    place = saved.number("place");
    totalCount = saved.number("total_count");
    totalExposure = saved.number("total_exposure");
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("history", history.save())
        .put("steps", steps.save())
        .put("free", free.save())
        .putIfAny("patterned", patterned, DriftFilter::save)
        .put("trust", trust.save())
        .put("first_day", firstDay)
        .put("today", today)
        .put("slot", slot)
        .put("place", place)
        .put("total_count", totalCount)
        .put("total_exposure", totalExposure);
  }

  /** The effective number of particles in the free filter. */
  public double effectiveSize() {
    return free.weights.effectiveSize();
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
    trust = trust.times(new double[] {freely, patterned.observe(measurement, place)}, 1);
    trust =
        today - firstDay < DAYS_TO_CONFIRM
            ? trust.shared(WHILE_UNCONFIRMED, WHILE_UNCONFIRMED)
            : trust.shared(TO_FREE, TO_PATTERN);
    return trust.logTotal();
  }

  /** Keeps evidence for the pattern: at the current time the level was about count / exposure. */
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
    DriftFilter usual = patterned == null ? free : patterned;
    boolean stepped =
        steps.add(
            new ChangePoints.Batch(
                from,
                slot,
                count,
                exposure * Math.exp(usual.pattern.tilt(slot, place)),
                usual.swing(),
                usual.walk()),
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

  /** Keeps a silence for the pattern, which believes it only if it recurs. */
  public void rememberSilence(double time, double exposure) {
    history.addSilence(slots.slot(time), exposure);
  }

  /** The posterior mean of the log level now. */
  public double meanLog() {
    return patterned == null
        ? free.meanLog(slot)
        : trust.share(0) * free.meanLog(slot) + trust.share(1) * patterned.meanLog(slot);
  }

  /** The posterior mean of how much the log level rises with each unit of pressure. */
  public double response() {
    DriftFilter filter = patterned == null ? free : patterned;
    return filter.weights.mean(i -> filter.tracks[i].mean[Dynamics.RESPONSE]);
  }

  /** The level to expect at a later time, by the pattern if there is one. */
  public double expected(double time) {
    return Math.exp((patterned == null ? free : patterned).meanLog(slots.slot(time)));
  }

  /** Whether the pattern has next to nothing happen at this time. */
  public boolean isClosed(double time) {
    return patterned != null && patterned.pattern.isClosed(slots.slot(time));
  }

  /** Draws paths over a horizon that starts at the current time or later. Thread-safe. */
  public Function<RandomStream, LevelPath> paths(Horizon horizon) {
    Function<RandomStream, LevelPath> drifting = drifting(horizon);
    WeeklyPattern pattern = (patterned == null ? free : patterned).pattern;
    List<ChangePoints.Suspicion> suspicions = steps.suspicions(pattern);
    if (suspicions.isEmpty() || pattern.isClosed(horizon.slots[0])) {
      return drifting;
    }
    Weights odds =
        Weights.ofLogs(
            DoubleStream.concat(
                    suspicions.stream().mapToDouble(ChangePoints.Suspicion::logOdds),
                    DoubleStream.of(0))
                .toArray());
    return random -> {
      LevelPath course = drifting.apply(random);
      int picked = odds.pick(random);
      if (picked == suspicions.size()) {
        return course;
      }
      ChangePoints.Suspicion step = suspicions.get(picked);
      return course.startingAt(
          Math.exp(
              pattern.logMean(horizon.slots[0])
                  + pattern.tilt(horizon.slots[0], horizon.places[0])
                  + step.mean()
                  + step.sd() * random.normal()));
    };
  }

  private Function<RandomStream, LevelPath> drifting(Horizon horizon) {
    LevelLearner level = new LevelLearner(this);
    level.advance(horizon.at());
    PathSampler freely = new PathSampler(level.free, horizon);
    if (level.patterned == null) {
      return freely::draw;
    }
    PathSampler byPattern = new PathSampler(level.patterned, horizon);
    return random -> (level.trust.pick(random) == 0 ? freely : byPattern).draw(random);
  }

  /** The path of a classical fit: the pattern, or the overall mean, with no drift or doubt. */
  public double[] estimate(Horizon horizon) {
    if (patterned == null) {
      return horizon.constant(totalCount > 0 ? totalCount / totalExposure : Math.exp(meanLog()));
    }
    return Arrays.stream(horizon.slots)
        .mapToDouble(patterned.pattern::logMean)
        .map(Math::exp)
        .toArray();
  }

  private void refit(double time) {
    WeeklyPattern pattern = history.pattern(today);
    if (pattern.isFlat()) {
      patterned = null;
    } else if (patterned == null) {
      patterned =
          new DriftFilter(
              pattern, time, slot, 0, FIRST_VARIANCE_AROUND_PATTERN, new RecursiveMle());
      trust = Weights.equal(2);
    } else {
      patterned.replacePattern(pattern);
    }
  }
}
