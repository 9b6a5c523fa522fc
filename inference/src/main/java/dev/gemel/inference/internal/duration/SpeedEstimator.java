package dev.gemel.inference.internal.duration;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.function.DoubleUnaryOperator;

/**
 * Measures the speed of an accelerated failure time model, given the best fit of the shape.
 *
 * <p>Speed is the inverse of one quantile, chosen where the data determine the distribution
 * whatever its shape. The number of durations that end is then nearly a Poisson count whose
 * exposure is their cumulative hazard; for the exponential and the Weibull, exactly.
 */
final class SpeedEstimator extends Stateful<SpeedEstimator> {

  private static final double STRETCH = 1.7;

  /** That of a lognormal whose log has a standard deviation of 1.1. */
  private static final double ORDINARY_SLOPE = 0.8;

  private final Distribution shape;
  private HazardTable table;
  @Stored private double unit;

  @Stored private double hazardWeight;
  @Stored private double slope;

  /** {@code pivot} is the cumulative hazard at the quantile that stands for the scale. */
  SpeedEstimator(Distribution shape, double pivot, DurationHistogram histogram) {
    this.shape = shape;
    unit = shape.inverseLogSurvival(-pivot);
    table = new HazardTable(shape, unit);
    DoubleUnaryOperator exact = table::exact;
    double hazard = histogram.sum(duration -> duration.hazard(exact));
    // Where the family does not fit, this keeps the speed in line with the family's own estimate.
    hazardWeight = histogram.ended() / hazard;
    double rounding =
        histogram.sum(duration -> duration.hasEnded() ? duration.high() - duration.low() : 0)
            / histogram.ended();
    double step = Math.max(1e-3, Math.min(0.3, rounding / unit));
    double rise =
        histogram.sum(
            duration ->
                duration.times(Math.exp(step)).hazard(exact)
                    - duration.times(Math.exp(-step)).hazard(exact));
    slope = Math.max(0.2, rise / (2 * step * hazard));
  }

  /** A blank estimator for {@link #restore}, which needs the shape that it was saved with. */
  SpeedEstimator(Distribution shape) {
    this.shape = shape;
    table = new HazardTable(shape, 1);
  }

  @Override
  public void restore(Saved saved) {
    super.restore(saved);
    table = new HazardTable(shape, unit);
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
   * How many ends say as much of the speed as one of an ordinary duration. Under a heavy tail, a
   * few that come together would otherwise pass for a thousandfold change.
   */
  double endsPerUnit() {
    return Math.max(1, Math.pow(ORDINARY_SLOPE / slope, 2));
  }

  /**
   * The hazard that a duration with these bounds has accumulated since the age {@code before}, all
   * at the scale of the fitted shape.
   */
  double hazard(double before, double low, double high) {
    double earlier =
        before > 0 ? CensoredDuration.hazard(before, Double.POSITIVE_INFINITY, table) : 0;
    double accumulated = CensoredDuration.hazard(low, high, table) - earlier;
    return accumulated < 0 ? 0 : hazardWeight * accumulated;
  }

  /**
   * The log likelihood ratio that recent durations, already scaled, are more or less spread out
   * than the shape.
   */
  double evidenceAgainst(DurationHistogram recent) {
    DurationLikelihood likelihood = new DurationLikelihood(recent);
    double stretched =
        Math.max(
            likelihood.stretched(unit, STRETCH).log(shape),
            likelihood.stretched(unit, 1 / STRETCH).log(shape));
    return stretched - likelihood.log(shape);
  }
}
