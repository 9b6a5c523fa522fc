package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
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
 * <p>Two hypotheses are weighted by predictive likelihood: the count is fixed, or it is a rounded
 * level that has a pattern, drifts, and may rise with the backlog that stood just before.
 */
public final class CountLearner extends Stateful<CountLearner> {
  private static final int FIXED = 0;

  // The probabilities of switching to each hypothesis at an observation. The first is tiny, since
  // a varying count often stays constant for a while.
  private static final double TO_FIXED = 1e-20;
  private static final double TO_MOVING = 1e-6;

  private static final double VAGUE_SD = 0.3;
  private static final double MAX_FACTOR = 20;

  private final Slots slots;
  private final boolean drifts;
  private final @Nullable MeanPrior meanPrior;
  private final long seed;
  @Stored private FixedCount fixed;
  @Stored private @Nullable LevelLearner level;

  /** A level may be calm too, so the prior leans to a fixed count. Any change overturns that. */
  @Stored private Weights weights = Weights.of(0.99, 0.01);

  @Stored private long observations;

  public CountLearner(Slots slots, boolean drifts, @Nullable MeanPrior meanPrior, long seed) {
    this.slots = slots;
    this.drifts = drifts;
    this.meanPrior = meanPrior;
    this.seed = seed;
    fixed = new FixedCount(meanPrior);
  }

  /** Around this time the count was {@code count}, give or take a half. */
  public void about(double time, double count, double backlog) {
    observe(time, count - 0.5, count + 0.5, backlog);
  }

  /** At this time the count was from {@code least} to {@code most}. */
  public void between(double time, int least, int most, double backlog) {
    observe(time, least - 0.5, most + 0.5, backlog);
  }

  /** At this time the count was {@code count} or more. */
  public void atLeast(double time, int count, double backlog) {
    observe(time, count - 0.5, Double.POSITIVE_INFINITY, backlog);
  }

  public Posterior<HeadCount> posterior() {
    Weights counts = fixed.posterior();
    Weights hypotheses = weights;
    LevelLearner moving = level == null ? null : level.copy();
    boolean isFixed = moving == null || hypotheses.heaviest() == FIXED;
    return Posterior.of(
        isFixed ? "constant" : "varying",
        observations,
        horizon -> {
          Function<RandomStream, LevelPath> paths =
              moving == null ? null : moving.paths(horizon, 0, false);
          // Without data the variance of the random walk grows without bound.
          double ceiling =
              moving == null
                  ? 0
                  : MAX_FACTOR
                      * Arrays.stream(moving.estimate(horizon, 0))
                          .reduce(Math.exp(moving.meanLog(0)), Math::max);
          return random -> {
            if (paths == null || hypotheses.pick(random) == FIXED) {
              return constant(counts.pick(random), horizon);
            }
            LevelPath path = paths.apply(random);
            // A negative response would be a positive feedback on the backlog.
            return new HeadCount(
                Arrays.stream(path.levels()).map(drawn -> Math.min(drawn, ceiling)).toArray(),
                Math.max(0, path.response()));
          };
        },
        horizon ->
            moving == null || isFixed
                ? constant(counts.heaviest(), horizon)
                : new HeadCount(moving.estimate(horizon, 0), Math.max(0, moving.response())));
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
          meanPrior == null
              ? new Lognormal(Math.log(low + 1 + HeadCount.SHIFT), VAGUE_SD)
              : Lognormal.withMean(meanPrior.mean() + HeadCount.SHIFT, meanPrior.sd());
      level = new LevelLearner(slots, time, start.mu(), start.sigma() * start.sigma(), seed);
    }
    double ifMoving =
        level.observe(
            time,
            0,
            new IntervalMeasurement(
                Math.log(low + HeadCount.SHIFT),
                Math.log(high + HeadCount.SHIFT),
                backlog == 0 ? 0 : HeadCount.pressure(backlog, Math.exp(level.meanLog(0)))));
    weights = weights.times(new double[] {ifFixed, ifMoving}, 1).shared(TO_FIXED, TO_MOVING);
  }

  /** The effective number of particles; NaN if the posterior has none. */
  public double effectiveSize() {
    return level == null ? Double.NaN : level.effectiveSize();
  }

  @Override
  public void restore(Saved saved) {
    level = new LevelLearner(slots);
    super.restore(saved);
  }
}
