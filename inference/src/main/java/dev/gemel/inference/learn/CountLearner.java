package dev.gemel.inference.learn;

import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.drift.Bounds;
import dev.gemel.inference.drift.Level;
import dev.gemel.inference.pattern.Slots;
import dev.gemel.inference.smc.Weights;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Learns a hidden head count, such as the servers on duty, from bounds on it.
 *
 * <p>Two hypotheses compete by predictive likelihood: the count is fixed, or it is a rounded level
 * with a pattern and drift. The level is the count plus 1, so that nobody on duty has a logarithm.
 */
public final class CountLearner {
  private static final double SWITCH_RATE = 1e-4;

  /**
   * For the pattern, one observation is worth a Poisson count of this size: a tenth's precision.
   */
  private static final double WORTH = 100;

  private final Slots slots;
  private final boolean drifts;
  private final @Nullable Guess guess;
  private final long seed;
  private final FixedCount fixed;
  private @Nullable Level level;
  private Weights trust = Weights.equal(2);
  private long observations;

  public CountLearner(Slots slots, boolean drifts, @Nullable Guess guess, long seed) {
    this.slots = slots;
    this.drifts = drifts;
    this.guess = guess;
    this.seed = seed;
    fixed = new FixedCount(guess);
  }

  /** An independent copy. */
  public CountLearner(CountLearner other) {
    slots = other.slots;
    drifts = other.drifts;
    guess = other.guess;
    seed = other.seed;
    fixed = new FixedCount(other.fixed);
    level = other.level == null ? null : new Level(other.level);
    trust = other.trust;
    observations = other.observations;
  }

  /** Around this time the count averaged {@code count}. */
  public void about(double time, double count) {
    observe(time, count - 0.5, count + 0.5);
  }

  /** At this time the count was {@code count} or more. */
  public void atLeast(double time, int count) {
    observe(time, count - 0.5, Double.POSITIVE_INFINITY);
  }

  /** The posterior of the count in each step of a horizon. */
  public Posterior<double[]> posterior() {
    Weights counts = fixed.posterior();
    Weights hypotheses = trust;
    Level moving = level == null ? null : new Level(level);
    boolean isFixed = moving == null || hypotheses.heaviest() == 0;
    return Posterior.of(
        isFixed ? "constant" : "varying",
        observations,
        horizon -> {
          Function<RandomStream, double[]> paths = moving == null ? null : moving.paths(horizon);
          return random ->
              paths == null || hypotheses.pick(random) == 0
                  ? horizon.constant(counts.pick(random))
                  : rounded(paths.apply(random));
        },
        horizon ->
            moving == null || isFixed
                ? horizon.constant(counts.heaviest())
                : rounded(moving.estimate(horizon)));
  }

  private void observe(double time, double low, double high) {
    observations++;
    double ifFixed = fixed.observe(low, high);
    if (!drifts) {
      return;
    }
    if (level == null) {
      Lognormal start =
          guess == null
              ? new Lognormal(Math.log(low + 2), 0.8)
              : Lognormal.withMean(guess.mean() + 1, guess.sd());
      level = new Level(slots, time, start.mu(), start.sigma() * start.sigma(), seed);
    }
    level.advance(time);
    double ifMoving =
        level.observe(
            new Bounds(
                low <= -0.5 ? Double.NEGATIVE_INFINITY : Math.log(low + 1), Math.log(high + 1)));
    level.remember(WORTH, WORTH / Math.exp(level.meanLog()));
    trust = trust.times(new double[] {ifFixed, ifMoving}, 1).shared(SWITCH_RATE);
  }

  private static double[] rounded(double[] levels) {
    for (int i = 0; i < levels.length; i++) {
      levels[i] = Math.max(0, Math.rint(levels[i] - 1));
    }
    return levels;
  }
}
