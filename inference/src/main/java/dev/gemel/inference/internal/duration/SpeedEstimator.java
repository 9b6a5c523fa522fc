package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import java.util.function.DoubleUnaryOperator;

/**
 * Measures the speed at which durations pass, against the best fit of their shape. Immutable.
 *
 * <p>Speed is the inverse of one quantile, chosen where the data pin the distribution down whatever
 * its shape. Spells that end are then nearly a Poisson count whose exposure is their cumulative
 * hazard; for the exponential and the Weibull, exactly.
 */
final class SpeedEstimator {
  private static final double CLEAR_SHAPE_CHANGE = 15;
  private static final double STRETCH = 1.7;

  private final Distribution shape;
  private final double unit;
  private final HazardTable table;
  private final double hazardWeight;
  private final double slope;

  /** {@code pivot} is the cumulative hazard at the quantile that stands for the scale. */
  SpeedEstimator(Distribution shape, double pivot, DurationHistogram sketch) {
    this.shape = shape;
    unit = shape.inverseLogSurvival(-pivot);
    table = new HazardTable(shape, unit);
    DoubleUnaryOperator exact = table::exact;
    double hazard = sketch.sum(spell -> spell.hazard(exact));
    // Where the family does not fit, this keeps the speed in line with the family's own estimate.
    hazardWeight = sketch.ended() / hazard;
    double rounding =
        sketch.sum(spell -> spell.hasEnded() ? spell.high() - spell.low() : 0) / sketch.ended();
    double step = Math.max(1e-3, Math.min(0.3, rounding / unit));
    double rise =
        sketch.sum(
            spell ->
                spell.times(Math.exp(step)).hazard(exact)
                    - spell.times(Math.exp(-step)).hazard(exact));
    slope = Math.max(0.2, rise / (2 * step * hazard));
  }

  /** {@code shape} is the one that it was saved with. */
  SpeedEstimator(Distribution shape, Saved saved) {
    this.shape = shape;
    unit = saved.number("unit");
    table = new HazardTable(shape, unit);
    hazardWeight = saved.number("hazard_weight");
    slope = saved.number("slope");
  }

  Saved save() {
    return new Saved().put("unit", unit).put("hazard_weight", hazardWeight).put("slope", slope);
  }

  /** The factor that takes a real duration at this log speed to the scale of the fitted shape. */
  double factor(double logSpeed) {
    return unit * Math.exp(logSpeed);
  }

  /** How fast the log of the cumulative hazard grows with the log speed. */
  double slope() {
    return slope;
  }

  /**
   * The hazard that a spell with these ends has met since it was {@code before} old, all at the
   * scale of the fitted shape.
   */
  double hazard(double before, double low, double high) {
    double earlier =
        before > 0 ? CensoredDuration.hazard(before, Double.POSITIVE_INFINITY, table) : 0;
    double met = CensoredDuration.hazard(low, high, table) - earlier;
    return met < 0 ? 0 : hazardWeight * met;
  }

  /** Whether recent spells, already scaled, are clearly more or less spread out than the shape. */
  boolean isOutdatedBy(DurationHistogram recent) {
    DurationLikelihood likelihood = new DurationLikelihood(recent);
    double stretched =
        Math.max(
            likelihood.stretched(unit, STRETCH).log(shape),
            likelihood.stretched(unit, 1 / STRETCH).log(shape));
    return stretched > likelihood.log(shape) + CLEAR_SHAPE_CHANGE;
  }
}
