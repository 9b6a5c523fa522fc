package dev.gemel.inference.fit;

import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.sample.Sample;
import dev.gemel.inference.sample.SurvivalCurve;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The rough location and spread of a sample, on which the priors are centred. They scale with the
 * sample, so no prior depends on the unit. Means and deviations come from the line through a normal
 * probability plot, which allows for censoring.
 *
 * @param spread a standard deviation that is robust to outliers
 * @param centre the geometric mean, for values that are not negative
 * @param logSpread the standard deviation of the logs
 */
record PriorScale(
    double mean,
    double sd,
    double median,
    double spread,
    double centre,
    double logSpread,
    boolean nonNegative) {
  private record Line(double intercept, double slope) {}

  static PriorScale of(Sample sample, SurvivalCurve curve) {
    double largest =
        IntStream.range(0, sample.size())
            .mapToDouble(
                i -> Math.abs(new WeightedObservation(sample.low(i), sample.high(i), 1).place()))
            .max()
            .orElseThrow();
    double known = largest > 0 ? largest : Math.max(Math.abs(curve.value(0)), sample.resolution());
    // Counts that are all 0 have no scale of their own.
    double size = known > 0 ? known : 1;
    Line line = line(curve, x -> x / size, 0.5);
    double zeroAs = sample.resolution() > 0 ? sample.resolution() / size / 4 : 1e-3;
    Line logLine = line(curve, x -> Math.log(x > 0 ? x / size : zeroAs), 1);
    double mean = size * line.intercept;
    double sd = size * line.slope;
    double quartiles = (curve.quantile(0.75) - curve.quantile(0.25)) / 1.35;
    return new PriorScale(
        mean,
        sd,
        curve.reach() > 0.5 ? curve.quantile(0.5) : mean,
        quartiles > 0 ? quartiles : sd,
        size * Math.exp(logLine.intercept),
        logLine.slope,
        !sample.hasNegatives());
  }

  /** The regression of the values on their normal scores. */
  private static Line line(SurvivalCurve curve, DoubleUnaryOperator axis, double slopeOfOnePoint) {
    double[] scores = new double[curve.size()];
    Arrays.setAll(
        scores, i -> StandardNormal.quantile(curve.cdf(curve.value(i)) - curve.chance(i) / 2));
    ToDoubleFunction<IntToDoubleFunction> average =
        term ->
            IntStream.range(0, scores.length)
                    .mapToDouble(i -> curve.chance(i) * term.applyAsDouble(i))
                    .sum()
                / curve.reach();
    double score = average.applyAsDouble(i -> scores[i]);
    double value = average.applyAsDouble(i -> axis.applyAsDouble(curve.value(i)));
    double slope =
        average.applyAsDouble(
                i -> (scores[i] - score) * (axis.applyAsDouble(curve.value(i)) - value))
            / average.applyAsDouble(i -> Math.pow(scores[i] - score, 2));
    slope = scores.length > 1 && slope > 0 ? slope : slopeOfOnePoint;
    return new Line(value - slope * score, slope);
  }

  /** A unit in which the values are near 1. */
  double unit() {
    return Math.max(Math.abs(median), spread);
  }

  /** In another unit, and rounded to the digits that do not depend on the original unit. */
  PriorScale in(double unit) {
    DoubleUnaryOperator round = x -> spread > 1e-4 * unit ? (float) x : x;
    return new PriorScale(
        round.applyAsDouble(mean / unit),
        round.applyAsDouble(sd / unit),
        round.applyAsDouble(median / unit),
        round.applyAsDouble(spread / unit),
        round.applyAsDouble(centre / unit),
        round.applyAsDouble(logSpread),
        nonNegative);
  }

  /** The approximate scale of the values less a shift. */
  PriorScale less(double shift) {
    double rest = Math.max(mean - shift, 0.1 * sd);
    double narrowing = nonNegative ? Math.log1p(Math.pow(sd / mean, 2)) : 0;
    double variance = Math.log1p(Math.pow(sd / rest, 2));
    double newSpread =
        narrowing > 0 ? logSpread * Math.sqrt(variance / narrowing) : Math.sqrt(variance);
    return new PriorScale(
        rest,
        sd,
        median - shift,
        spread,
        nonNegative
            ? rest * Math.pow(Math.min(1, centre / mean), variance / narrowing)
            : rest * Math.exp(-variance / 2),
        newSpread,
        true);
  }
}
