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
 * The rough size and spread of a sample, on which the priors are centred. They scale with the
 * sample, so no prior depends on the unit. Each pair is the line through a normal probability plot,
 * which allows for censoring.
 */
final class PriorScale {
  final double mean;
  final double sd;
  final double median;

  /** A standard deviation that outliers do not move. */
  final double spread;

  /** The geometric mean, for values that are not negative. */
  final double centre;

  final double logSpread;
  final boolean nonNegative;

  private PriorScale(
      double mean,
      double sd,
      double median,
      double spread,
      double centre,
      double logSpread,
      boolean nonNegative) {
    this.mean = mean;
    this.sd = sd;
    this.median = median;
    this.spread = spread;
    this.centre = centre;
    this.logSpread = logSpread;
    this.nonNegative = nonNegative;
  }

  static PriorScale of(Sample sample, SurvivalCurve curve) {
    double largest =
        IntStream.range(0, sample.size())
            .mapToDouble(
                i -> Math.abs(new WeightedObservation(sample.low(i), sample.high(i), 1).place()))
            .max()
            .orElseThrow();
    double known = largest > 0 ? largest : Math.max(Math.abs(curve.value(0)), sample.resolution());
    // Counts that are all 0 have no size of their own.
    double size = known > 0 ? known : 1;
    double[] line = line(curve, x -> x / size, 0.5);
    double least = sample.resolution() > 0 ? sample.resolution() / size / 4 : 1e-3;
    double[] logLine = line(curve, x -> Math.log(x > 0 ? x / size : least), 1);
    double mean = size * line[0];
    double sd = size * line[1];
    double quartiles = (curve.quantile(0.75) - curve.quantile(0.25)) / 1.35;
    return new PriorScale(
        mean,
        sd,
        curve.reach() > 0.5 ? curve.quantile(0.5) : mean,
        quartiles > 0 ? quartiles : sd,
        size * Math.exp(logLine[0]),
        logLine[1],
        !sample.hasNegatives());
  }

  /** The intercept and slope of the values against their normal scores. */
  private static double[] line(
      SurvivalCurve curve, DoubleUnaryOperator axis, double slopeOfOnePoint) {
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
    return new double[] {value - slope * score, slope};
  }

  /** A unit in which the values are near 1. */
  double unit() {
    return Math.max(Math.abs(median), spread);
  }

  /** In another unit, and cut to the digits that are the same whatever the first unit was. */
  PriorScale in(double unit) {
    DoubleUnaryOperator cut = x -> spread > 1e-4 * unit ? (float) x : x;
    return new PriorScale(
        cut.applyAsDouble(mean / unit),
        cut.applyAsDouble(sd / unit),
        cut.applyAsDouble(median / unit),
        cut.applyAsDouble(spread / unit),
        cut.applyAsDouble(centre / unit),
        cut.applyAsDouble(logSpread),
        nonNegative);
  }

  /** Roughly those of the values less a shift. */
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
