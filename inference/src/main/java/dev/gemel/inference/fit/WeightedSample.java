package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.inference.sample.LocalResolution;
import dev.gemel.inference.sample.Sample;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.ToDoubleFunction;

/**
 * A sample prepared for a likelihood: equal observations are grouped, and the unit is near their
 * size.
 *
 * <p>A rounded value contributes the probability of its interval divided by the interval's width,
 * so that its log-likelihood is comparable with a density's.
 *
 * @param resolution the step of rounding, or 0
 * @param unit what 1 stands for, in the sample's own unit
 * @param fineFrom rounded values above this contribute their density, which is far cheaper than a
 *     CDF
 */
record WeightedSample(
    List<WeightedObservation> list, double resolution, double unit, double fineFrom) {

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
   * In another unit. The last bits of each number are dropped where they carry no information, so
   * that the same sample in any unit gives identical numbers.
   */
  WeightedSample in(double newUnit, double spread) {
    DoubleUnaryOperator convert = x -> spread > 1e-4 * newUnit ? snapped(x / newUnit) : x / newUnit;
    return new WeightedSample(
        list.stream().map(cell -> cell.map(convert)).toList(),
        convert.applyAsDouble(resolution),
        newUnit,
        fineFrom);
  }

  private static double snapped(double x) {
    return Double.longBitsToDouble((Double.doubleToLongBits(x) + (1 << 17)) & -(1L << 18));
  }

  /** Quadrature nodes with nearly the same likelihood. */
  WeightedSample condensed(PriorScale anchors, double kink) {
    double from = anchors.nonNegative() ? 30 * resolution : Double.NEGATIVE_INFINITY;
    return new WeightedSample(
        LikelihoodQuadrature.condense(list, anchors, kink),
        resolution,
        unit,
        isFine(anchors) ? from : fineFrom);
  }

  private boolean isFine(PriorScale anchors) {
    return resolution < 0.02 * anchors.spread();
  }

  /**
   * The {@link LocalResolution} at the mode if values heap there and contribute their density;
   * otherwise 0.
   */
  double heapWidth(PriorScale anchors) {
    List<WeightedObservation> values = list.stream().filter(WeightedObservation::isValue).toList();
    double minWeight = Math.max(3, size() / 20);
    return values.stream()
        .max(Comparator.comparingDouble(WeightedObservation::weight))
        .filter(heap -> heap.weight() >= minWeight && isFine(anchors))
        .map(
            heap ->
                LocalResolution.around(
                    values.stream().mapToDouble(WeightedObservation::low).toArray(),
                    values.stream().mapToDouble(WeightedObservation::weight).toArray(),
                    values.indexOf(heap),
                    anchors.spread() / 2))
        .orElse(0.0);
  }

  /** With one observation of this cell left out. */
  WeightedSample without(WeightedObservation gone) {
    List<WeightedObservation> rest = new ArrayList<>(list);
    rest.replaceAll(cell -> cell.equals(gone) ? cell.withWeight(cell.weight() - 1) : cell);
    rest.removeIf(cell -> cell.weight() < 1e-9);
    return new WeightedSample(rest, resolution, unit, fineFrom);
  }

  /** The weighted sum of a term over the observations. */
  double total(ToDoubleFunction<WeightedObservation> term) {
    return list.stream().mapToDouble(cell -> cell.weight() * term.applyAsDouble(cell)).sum();
  }

  double size() {
    return total(cell -> 1);
  }

  double lowerEnd(WeightedObservation cell) {
    return cell.isValue() ? cell.low() - resolution / 2 : cell.low();
  }

  double upperEnd(WeightedObservation cell) {
    return cell.isValue() ? cell.high() + resolution / 2 : cell.high();
  }

  /** Minus infinity also where a density has a pole, which would otherwise dominate any fit. */
  double logLikelihood(Distribution distribution, boolean discrete) {
    double sum = 0;
    for (int i = 0; i < list.size() && sum > Double.NEGATIVE_INFINITY; i++) {
      sum += list.get(i).weight() * logLikelihoodOf(distribution, discrete, list.get(i));
    }
    return Double.isFinite(sum) ? sum : Double.NEGATIVE_INFINITY;
  }

  double logLikelihoodOf(Distribution distribution, boolean discrete, WeightedObservation cell) {
    double x = cell.low();
    if (!cell.isValue()) {
      return Double.isInfinite(cell.high())
          ? distribution.logSurvival(x)
          : Double.isInfinite(x)
              ? Math.log(distribution.cdf(cell.high()))
              : distribution.logProbability(x, cell.high());
    }
    if (resolution == 0 || discrete || (x > fineFrom && isInside(distribution, x))) {
      return distribution.logDensity(x);
    }
    return distribution.logProbability(x - resolution / 2, x + resolution / 2)
        - Math.log(resolution);
  }

  private boolean isInside(Distribution distribution, double x) {
    return distribution.min() < x - 10 * resolution && x + 10 * resolution < distribution.max();
  }

  /** What to add to a cell's log-likelihood to convert it to the sample's own unit. */
  double logJacobian(WeightedObservation cell) {
    return cell.isValue() ? -Math.log(unit) : 0;
  }
}
