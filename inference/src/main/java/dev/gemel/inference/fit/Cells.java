package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.inference.sample.Grain;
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
final class Cells {
  final List<Cell> list;

  /** The step of rounding, or 0. */
  final double tick;

  /** What 1 stands for, in the sample's own unit. */
  final double unit;

  /** Rounded values above this count by their density, which is far cheaper than a CDF. */
  private final double fineFrom;

  private Cells(List<Cell> list, double tick, double unit, double fineFrom) {
    this.list = list;
    this.tick = tick;
    this.unit = unit;
    this.fineFrom = fineFrom;
  }

  static Cells of(Sample sample) {
    return new Cells(
        sample.bins().stream().map(bin -> new Cell(bin.low(), bin.high(), bin.count())).toList(),
        sample.resolution(),
        1,
        Double.POSITIVE_INFINITY);
  }

  /**
   * In another unit. The last bits of each number are dropped where they carry nothing, so that the
   * same sample in any unit gives the very same numbers.
   */
  Cells in(double newUnit, double spread) {
    DoubleUnaryOperator convert = x -> spread > 1e-4 * newUnit ? snapped(x / newUnit) : x / newUnit;
    return new Cells(
        list.stream()
            .map(
                cell ->
                    new Cell(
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
  Cells condensed(Anchors anchors, double kink) {
    double from = anchors.nonNegative ? 30 * tick : Double.NEGATIVE_INFINITY;
    return new Cells(
        Condenser.condense(list, anchors, kink), tick, unit, isFine(anchors) ? from : fineFrom);
  }

  private boolean isFine(Anchors anchors) {
    return tick < 0.02 * anchors.spread;
  }

  /** The {@link Grain} at the commonest value if that is a heap and counts by its density, or 0. */
  double heapWidth(Anchors anchors) {
    List<Cell> values = list.stream().filter(Cell::isValue).toList();
    double least = Math.max(3, size() / 20);
    return values.stream()
        .max(Comparator.comparingDouble(Cell::weight))
        .filter(heap -> heap.weight() >= least && isFine(anchors))
        .map(
            heap ->
                Grain.around(
                    values.stream().mapToDouble(Cell::low).toArray(),
                    values.stream().mapToDouble(Cell::weight).toArray(),
                    values.indexOf(heap),
                    anchors.spread / 2))
        .orElse(0.0);
  }

  /** With one observation of this cell left out. */
  Cells without(Cell gone) {
    List<Cell> rest = new ArrayList<>(list);
    rest.replaceAll(cell -> cell.equals(gone) ? cell.withWeight(cell.weight() - 1) : cell);
    rest.removeIf(cell -> cell.weight() < 1e-9);
    return new Cells(rest, tick, unit, fineFrom);
  }

  double size() {
    return list.stream().mapToDouble(Cell::weight).sum();
  }

  double lowerEnd(Cell cell) {
    return cell.isValue() ? cell.low() - tick / 2 : cell.low();
  }

  double upperEnd(Cell cell) {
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

  double logChance(Distribution distribution, boolean discrete, Cell cell) {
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
  double logJacobian(Cell cell) {
    return cell.isValue() ? -Math.log(unit) : 0;
  }
}
