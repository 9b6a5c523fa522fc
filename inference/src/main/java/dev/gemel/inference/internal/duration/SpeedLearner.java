package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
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
final class SpeedLearner extends Stateful<SpeedLearner> {
  private static final double MAX_FACTOR = 20;

  @Stored private LevelLearner level;
  @Stored private double pivot;
  @Stored private SpeedEstimator estimator;

  /** The value of the pivot quantile on the scale of the histogram. */
  @Stored private double unit;

  /** The pivot quantile of the latest durations, in seconds. */
  @Stored private double typical;

  /** The log speed, averaged over so long. No single duration feels a change that is briefer. */
  @Stored private double logSpeed;

  /**
   * Starts from a static fit, with the precision that {@code ended} durations would give the speed.
   */
  SpeedLearner(
      Slots slots,
      double time,
      FamilyPosteriors fits,
      DurationHistogram histogram,
      double ended,
      long seed) {
    // For a Weibull, the quantile at this cumulative hazard is about uncorrelated with the shape.
    pivot = 1.5 * histogram.ended() / histogram.count();
    estimator = new SpeedEstimator(fits.mode(), pivot, histogram);
    unit = estimator.factor(0);
    double information = Math.pow(estimator.slope(), 2) * ended;
    level = new LevelLearner(slots, time, -Math.log(estimator.factor(0)), 1 / information, seed);
    typical = unit;
    logSpeed = -Math.log(unit);
  }

  /** A blank learner for {@link #restore}. {@code fits} are those of its last {@link #reshape}. */
  SpeedLearner(Slots slots, FamilyPosteriors fits) {
    level = new LevelLearner(slots);
    estimator = new SpeedEstimator(fits.mode());
  }

  double effectiveSize() {
    return level.effectiveSize();
  }

  SpeedEstimator estimator() {
    return estimator;
  }

  /**
   * While the histogram grows, new durations take the scale of its latest fit. Once it is {@code
   * full} the scale is fixed, since any bias would compound from fit to fit until the scale left
   * the prior's range.
   */
  void reshape(FamilyPosteriors fits, DurationHistogram histogram, boolean full) {
    estimator = new SpeedEstimator(fits.mode(), pivot, histogram);
    unit = full ? unit : estimator.factor(0);
  }

  /** The factor that takes a duration of the present to the scale of the histogram. */
  double factor() {
    return unit * Math.exp(logSpeed);
  }

  void observe(double time, DurationBatch batch) {
    PoissonCount measured = batch.measure(estimator, logSpeed);
    level.watch(batch.opened(), time, measured);
    // The first ends after a long pause tell of the present, not of the pause.
    double span = Math.min(time - batch.opened(), Math.max(Slots.SECONDS, typical));
    level.observe(time - span / 2, span, measured);
    logSpeed = level.meanLog(typical);
    typical = Math.exp(-logSpeed);
  }

  List<Change> changes() {
    return level.changes();
  }

  /**
   * The shape comes from the fits and the scale from the speed, so no uncertainty is counted twice.
   */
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
          Function<RandomStream, LevelPath> paths = level.paths(horizon, typical, false);
          double[] usual = level.estimate(horizon, typical);
          double present = Math.exp(logSpeed);
          return random ->
              shapes.apply(random).at(clamp(paths.apply(random).levels(), usual, present));
        },
        horizon -> measure.apply(fits.mode()).at(level.estimate(horizon, typical)));
  }

  /**
   * Clamps drawn speeds, since without data the variance of the random walk grows without bound.
   */
  private static double[] clamp(double[] speeds, double[] typical, double present) {
    Arrays.setAll(
        speeds,
        i ->
            Math.max(
                Math.min(typical[i], present) / MAX_FACTOR,
                Math.min(Math.max(typical[i], present) * MAX_FACTOR, speeds[i])));
    return speeds;
  }
}
