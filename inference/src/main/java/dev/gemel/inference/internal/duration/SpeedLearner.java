package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.internal.drift.Change;
import dev.gemel.inference.internal.drift.LevelLearner;
import dev.gemel.inference.internal.drift.LevelPath;
import dev.gemel.inference.internal.drift.PoissonCount;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.inference.internal.learn.TimeScaledDurations;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

/** Follows the speed at which durations pass: its pattern over the week, and its drift. */
final class SpeedLearner {
  private static final double WIDEST = 20;

  private final LevelLearner level;
  private final double pivot;
  private SpeedEstimator yardstick;

  /** What the quantile at the pivot is made to be in the sketch. */
  private double unit;

  /** Starts from a static fit, as sure of the pace as {@code ended} spells would make it. */
  SpeedLearner(
      Slots slots,
      double time,
      FamilyPosteriors fits,
      DurationHistogram sketch,
      double ended,
      long seed) {
    // For a Weibull, the quantile at this cumulative hazard is about uncorrelated with the shape.
    pivot = 1.5 * sketch.ended() / sketch.spells();
    yardstick = new SpeedEstimator(fits.mode(), pivot, sketch);
    unit = yardstick.factor(0);
    double information = Math.pow(yardstick.slope(), 2) * ended;
    level = new LevelLearner(slots, time, -Math.log(yardstick.factor(0)), 1 / information, seed);
    level.advance(time);
    level.remember(information, information * yardstick.factor(0));
  }

  SpeedLearner(SpeedLearner other) {
    level = other.level.copy();
    pivot = other.pivot;
    yardstick = other.yardstick;
    unit = other.unit;
  }

  /** {@code fits} are those that it was last shaped by. */
  SpeedLearner(Slots slots, FamilyPosteriors fits, Saved saved) {
    level = new LevelLearner(slots);
    level.restore(saved.part("level"));
    pivot = saved.number("pivot");
    yardstick = new SpeedEstimator(fits.mode(), saved.part("yardstick"));
    unit = saved.number("unit");
  }

  Saved save() {
    return new Saved()
        .put("level", level.save())
        .put("pivot", pivot)
        .put("unit", unit)
        .put("yardstick", yardstick.save());
  }

  double effectiveSize() {
    return level.effectiveSize();
  }

  SpeedEstimator yardstick() {
    return yardstick;
  }

  /**
   * While the sketch grows, new spells take the scale that its fit finds in the old ones. Once it
   * is {@code full} the scale stays: the least bias would otherwise compound from fit to fit, until
   * the prior's range is left.
   */
  void reshape(FamilyPosteriors fits, DurationHistogram sketch, boolean full) {
    yardstick = new SpeedEstimator(fits.mode(), pivot, sketch);
    unit = full ? unit : yardstick.factor(0);
  }

  /** The factor that takes a duration of the present to the scale of the sketch. */
  double factor() {
    return unit * Math.exp(level.meanLog());
  }

  void observe(double time, DurationBatch batch) {
    level.advance(time);
    PoissonCount measured = batch.measure(yardstick, level.meanLog());
    // The pattern takes a Poisson count with the same score and information.
    double slope = Math.max(1, measured.slope());
    double information = slope * slope * measured.exposure();
    double count = information + slope * (measured.count() - measured.exposure());
    double exposure = information * Math.exp(-measured.centre());
    level.watch(batch.opened(), time, count, exposure);
    level.observe(measured);
    level.remember(count, exposure);
  }

  List<Change> changes() {
    return level.changes();
  }

  /** The shape comes from the fits and the scale from the speed, so no doubt is counted twice. */
  Posterior<TimeScaledDurations> posterior(FamilyPosteriors fits, long observations) {
    record Shape(Distribution distribution, double unit) {
      TimeScaledDurations at(double[] speeds) {
        for (int i = 0; i < speeds.length; i++) {
          speeds[i] *= unit;
        }
        return new TimeScaledDurations(distribution, speeds);
      }
    }
    Function<Distribution, Shape> measure =
        shape -> new Shape(shape, shape.inverseLogSurvival(-pivot));
    Function<RandomStream, Shape> shapes = fits.sampler(measure);
    return Posterior.of(
        fits.likeliest().label(),
        observations,
        horizon -> {
          Function<RandomStream, LevelPath> paths = level.paths(horizon);
          double[] typical = level.estimate(horizon);
          double present = Math.exp(level.meanLog());
          return random ->
              shapes.apply(random).at(near(paths.apply(random).levels(), typical, present));
        },
        horizon -> measure.apply(fits.mode()).at(level.estimate(horizon)));
  }

  /** Over months without data a random walk would make any speed at all seem possible. */
  private static double[] near(double[] speeds, double[] typical, double present) {
    Arrays.setAll(
        speeds,
        i ->
            Math.max(
                Math.min(typical[i], present) / WIDEST,
                Math.min(Math.max(typical[i], present) * WIDEST, speeds[i])));
    return speeds;
  }
}
