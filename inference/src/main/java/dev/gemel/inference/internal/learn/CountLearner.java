package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Horizon;
import dev.gemel.inference.internal.drift.IntervalMeasurement;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.drift.LevelPath;
import dev.gemel.inference.internal.pattern.Slots;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Learns a hidden head count, such as the servers on duty, from bounds on it.
 *
 * <p>Two hypotheses compete by predictive likelihood: the count is fixed, or it is a rounded level
 * that has a pattern, drifts, and may rise with the backlog that stood just before.
 */
public final class CountLearner extends Stateful<CountLearner> {
  // The weight that passes to each hypothesis at each observation. A count that moves holds still
  // for
  // a while now and then, which must not pass for being fixed.
  private static final double TO_FIXED = 1e-20;
  private static final double TO_MOVING = 1e-4;

  /**
   * For the pattern, one observation is worth a Poisson count of this size: a twentieth's
   * precision.
   */
  private static final double WORTH = 400;

  private static final double VAGUE_SD = 0.3;
  private static final double WIDEST = 20;

  private final Slots slots;
  private final boolean drifts;
  private final @Nullable MeanPrior guess;
  private final long seed;
  private final FixedCount fixed;
  private @Nullable LevelLearner level;
  private Weights trust = Weights.equal(2);
  private long observations;

  public CountLearner(Slots slots, boolean drifts, @Nullable MeanPrior guess, long seed) {
    this.slots = slots;
    this.drifts = drifts;
    this.guess = guess;
    this.seed = seed;
    fixed = new FixedCount(guess);
  }

  @Override
  public CountLearner copy() {
    return new CountLearner(this);
  }

  private CountLearner(CountLearner other) {
    slots = other.slots;
    drifts = other.drifts;
    guess = other.guess;
    seed = other.seed;
    fixed = new FixedCount(other.fixed);
    level = other.level == null ? null : other.level.copy();
    trust = other.trust;
    observations = other.observations;
  }

  /** Around this time the count was {@code count}, give or take a half. */
  public void about(double time, double count, double backlog) {
    observe(time, count - 0.5, count + 0.5, backlog);
  }

  /** At this time the count was {@code count} or more. */
  public void atLeast(double time, int count, double backlog) {
    observe(time, count - 0.5, Double.POSITIVE_INFINITY, backlog);
  }

  public Posterior<HeadCount> posterior() {
    Weights counts = fixed.posterior();
    Weights hypotheses = trust;
    LevelLearner moving = level == null ? null : level.copy();
    boolean isFixed = moving == null || hypotheses.heaviest() == 0;
    return Posterior.of(
        isFixed ? "constant" : "varying",
        observations,
        horizon -> {
          Function<RandomStream, LevelPath> paths = moving == null ? null : moving.paths(horizon);
          // Over years without data a random walk would make any count at all seem possible.
          double ceiling =
              moving == null
                  ? 0
                  : WIDEST
                      * Arrays.stream(moving.estimate(horizon))
                          .reduce(Math.exp(moving.meanLog()), Math::max);
          return random -> {
            if (paths == null || hypotheses.pick(random) == 0) {
              return constant(counts.pick(random), horizon);
            }
            LevelPath course = paths.apply(random);
            // A count that fell as the backlog grew would feed on itself.
            return new HeadCount(
                Arrays.stream(course.levels()).map(drawn -> Math.min(drawn, ceiling)).toArray(),
                Math.max(0, course.response()));
          };
        },
        horizon ->
            moving == null || isFixed
                ? constant(counts.heaviest(), horizon)
                : new HeadCount(moving.estimate(horizon), Math.max(0, moving.response())));
  }

  private static HeadCount constant(int count, Horizon horizon) {
    return HeadCount.of(horizon.constant(count));
  }

  private void observe(double time, double low, double high, double backlog) {
    observations++;
    double ifFixed = fixed.observe(low, high);
    if (!drifts) {
      return;
    }
    if (level == null) {
      Lognormal start =
          guess == null
              ? new Lognormal(Math.log(low + 1 + HeadCount.SHIFT), VAGUE_SD)
              : Lognormal.withMean(guess.mean() + HeadCount.SHIFT, guess.sd());
      level = new LevelLearner(slots, time, start.mu(), start.sigma() * start.sigma(), seed);
    }
    level.advance(time);
    double ifMoving =
        level.observe(
            new IntervalMeasurement(
                Math.log(low + HeadCount.SHIFT),
                Math.log(high + HeadCount.SHIFT),
                HeadCount.pressure(backlog, Math.exp(level.meanLog()))));
    level.remember(WORTH, WORTH / Math.exp(level.meanLog()));
    trust = trust.times(new double[] {ifFixed, ifMoving}, 1).shared(TO_FIXED, TO_MOVING);
  }

  /** The effective number of particles; NaN if the posterior has none. */
  public double effectiveSize() {
    return level == null ? Double.NaN : level.effectiveSize();
  }

  @Override
  public Saved save() {
    return new Saved()
        .put("observations", observations)
        .put("fixed", fixed.save())
        .put("trust", trust.save())
        .putIfAny("level", level, LevelLearner::save);
  }

  @Override
  public void restore(Saved saved) {
    observations = saved.whole("observations");
    fixed.restore(saved.part("fixed"));
    trust = Weights.restore(saved.part("trust"));
    level = saved.find("level").map(part -> new LevelLearner(slots)).orElse(null);
    if (level != null) {
      level.restore(saved.part("level"));
    }
  }
}
