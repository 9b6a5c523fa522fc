package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.inference.sample.LocalResolution;
import dev.gemel.inference.sample.Sample;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;

/**
 * A sample as a likelihood reads it: equal observations together, and in a unit near their size.
 *
 * <p>A rounded value counts by the chance of its interval over that interval's width, so that its
 * log-likelihood compares with a density's.
 */
final class WeightedSample {
  final List<WeightedObservation> list;

  /** The step of rounding, or 0. */
  final double tick;

  /** What 1 stands for, in the sample's own unit. */
  final double unit;

  /** Rounded values above this count by their density, which is far cheaper than a CDF. */
  private final double fineFrom;

  private WeightedSample(
      List<WeightedObservation> list, double tick, double unit, double fineFrom) {
    this.list = list;
    this.tick = tick;
    this.unit = unit;
    this.fineFrom = fineFrom;
  }

  static WeightedSample of(Sample sample) {
    return new WeightedSample(
        sample.bins().stream()
            .map(bin -> new WeightedObservation(bin.low(), bin.high(), bin.count()))
            .toList(),
        sample.resolution(),
        1,
        Double.POSITIVE_INFINITY);
  }

  /**
   * In another unit. The last bits of each number are dropped where they carry nothing, so that the
   * same sample in any unit gives the very same numbers.
   */
  WeightedSample in(double newUnit, double spread) {
    DoubleUnaryOperator convert = x -> spread > 1e-4 * newUnit ? snapped(x / newUnit) : x / newUnit;
    return new WeightedSample(
        list.stream()
            .map(
                cell ->
                    new WeightedObservation(
                        convert.applyAsDouble(cell.low()),
                        convert.applyAsDouble(cell.high()),
                        cell.weight()))
            .toList(),
        convert.applyAsDouble(tick),
        newUnit,
        fineFrom);
  }

  private static double snapped(double x) {
    return Double.longBitsToDouble((Double.doubleToLongBits(x) + (1 << 17)) & -(1L << 18));
  }

  /** Few cells with nearly the same likelihood. */
  WeightedSample condensed(PriorScale anchors, double kink) {
    double from = anchors.nonNegative ? 30 * tick : Double.NEGATIVE_INFINITY;
    return new WeightedSample(
        LikelihoodQuadrature.condense(list, anchors, kink),
        tick,
        unit,
        isFine(anchors) ? from : fineFrom);
  }

  private boolean isFine(PriorScale anchors) {
    return tick < 0.02 * anchors.spread;
  }

  /**
   * The {@link LocalResolution} at the commonest value if that is a heap and counts by its density,
   * or 0.
   */
  double heapWidth(PriorScale anchors) {
    List<WeightedObservation> values = list.stream().filter(WeightedObservation::isValue).toList();
    double least = Math.max(3, size() / 20);
    return values.stream()
        .max(Comparator.comparingDouble(WeightedObservation::weight))
        .filter(heap -> heap.weight() >= least && isFine(anchors))
        .map(
            heap ->
                LocalResolution.around(
                    values.stream().mapToDouble(WeightedObservation::low).toArray(),
                    values.stream().mapToDouble(WeightedObservation::weight).toArray(),
                    values.indexOf(heap),
                    anchors.spread / 2))
        .orElse(0.0);
  }

  /** With one observation of this cell left out. */
  WeightedSample without(WeightedObservation gone) {
    List<WeightedObservation> rest = new ArrayList<>(list);
    rest.replaceAll(cell -> cell.equals(gone) ? cell.withWeight(cell.weight() - 1) : cell);
    rest.removeIf(cell -> cell.weight() < 1e-9);
    return new WeightedSample(rest, tick, unit, fineFrom);
  }

  double size() {
    return list.stream().mapToDouble(WeightedObservation::weight).sum();
  }

  double lowerEnd(WeightedObservation cell) {
    return cell.isValue() ? cell.low() - tick / 2 : cell.low();
  }

  double upperEnd(WeightedObservation cell) {
    return cell.isValue() ? cell.high() + tick / 2 : cell.high();
  }

  /** Minus infinity also where a density has a pole, since no real observation is that likely. */
  double logLikelihood(Distribution distribution, boolean discrete) {
    double sum = 0;
    for (int i = 0; i < list.size() && sum > Double.NEGATIVE_INFINITY; i++) {
      sum += list.get(i).weight() * logChance(distribution, discrete, list.get(i));
    }
    return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
  }

  double logChance(Distribution distribution, boolean discrete, WeightedObservation cell) {
    double x = cell.low();
    if (!cell.isValue()) {
      return Double.isInfinite(cell.high())
          ? distribution.logSurvival(x)
          : Double.isInfinite(x)
              ? Math.log(distribution.cdf(cell.high()))
              : distribution.logProbability(x, cell.high());
    }
    if (tick == 0 || discrete || (x > fineFrom && isInside(distribution, x))) {
      return distribution.logDensity(x);
    }
    return distribution.logProbability(x - tick / 2, x + tick / 2) - Math.log(tick);
  }

  private boolean isInside(Distribution distribution, double x) {
    return distribution.min() < x - 10 * tick && x + 10 * tick < distribution.max();
  }

  /** What to add to a cell's log chance to have it in the sample's own unit. */
  double logJacobian(WeightedObservation cell) {
    return cell.isValue() ? -Math.log(unit) : 0;
  }
}
