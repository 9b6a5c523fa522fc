package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.StandardNormal;

/**
 * Where a family's bounds may lie for every observation to be possible.
 *
 * <p>Where a density can have a pole at its bound, the bound keeps half the distance between the
 * two outermost exact values from them. The likelihood would otherwise be infinite (Cheng and Iles,
 * 1987).
 */
final class SupportBounds {
  /** A lower bound lies below this. */
  final double lowest;

  /** An upper bound lies above this. */
  final double highest;

  /** The mean distances of the lower and of the upper bound from those. */
  private final double reach;

  private final double upperReach;
  private final boolean nonNegative;

  SupportBounds(Form form, WeightedSample cells, PriorScale anchors) {
    boolean discrete = form.isDiscrete();
    boolean poles =
        form.shifted() || form.family() == Family.BETA || form.family() == Family.JOHNSON_SB;
    double[] exact =
        cells.list.stream()
            .filter(cell -> cell.isValue() && cells.tick == 0 && poles)
            .mapToDouble(WeightedObservation::low)
            .toArray();
    int last = exact.length - 1;
    double low =
        cells.list.stream()
            .mapToDouble(cell -> discrete ? cell.high() : cells.upperEnd(cell))
            .min()
            .orElseThrow();
    double high =
        cells.list.stream()
            .mapToDouble(cell -> discrete ? cell.low() : cells.lowerEnd(cell))
            .max()
            .orElseThrow();
    if (last >= 0) {
      double first = (last > 0 ? exact[1] - exact[0] : anchors.sd / cells.size()) / 2;
      low =
          Math.min(
              low,
              anchors.nonNegative ? exact[0] * (exact[0] / (exact[0] + first)) : exact[0] - first);
      high = Math.max(high, exact[last] + (last > 0 ? exact[last] - exact[last - 1] : first) / 2);
    }
    // The cells lack the last bits of the values, which must be within the bounds too.
    double slack = discrete ? 0 : Math.min(1e-10, 1e-6 * anchors.spread);
    lowest = low - slack * Math.abs(low);
    highest = Double.isFinite(high) ? high + slack * Math.abs(high) : low;
    reach = 2 * Math.max(highest - lowest, 2 * anchors.sd);
    // The values that ended cover only their share of the range, and trials count from 0.
    double ended =
        cells.list.stream()
            .filter(cell -> Double.isFinite(cell.high()))
            .mapToDouble(WeightedObservation::weight)
            .sum();
    double range = form.family() == Family.BINOMIAL ? highest : highest - lowest;
    upperReach = Math.max(reach, 2 * range * (cells.size() / Math.max(1, ended)));
    nonNegative = anchors.nonNegative;
  }

  private SupportBounds(SupportBounds like, double lowest, double highest) {
    this.lowest = lowest;
    this.highest = highest;
    reach = like.reach;
    upperReach = like.upperReach;
    nonNegative = like.nonNegative;
  }

  /** The same distances from other values. */
  SupportBounds at(double newLowest, double newHighest) {
    return new SupportBounds(this, newLowest, newHighest);
  }

  /**
   * The log of the prior chance that the bounds lie beyond those of {@code wider} too. Given that,
   * their prior is {@code wider}'s, since an exponential distance has no memory.
   */
  double logChanceOf(SupportBounds wider, Form form) {
    double upper = form.hasUpperBound() ? (highest - wider.highest) / upperReach : 0;
    if (form.isDiscrete() || wider.lowest == lowest) {
      return upper;
    }
    return upper
        + (wider.lowest - lowest) / reach
        + (nonNegative
            ? Math.log(Math.expm1(-wider.lowest / reach) / Math.expm1(-lowest / reach))
            : 0);
  }

  /** A lower bound at an exponential distance, and not below 0 unless some value is. */
  double below(double score) {
    return nonNegative
        ? Math.max(
            0, lowest + reach * Math.log1p(StandardNormal.cdf(score) * Math.expm1(-lowest / reach)))
        : lowest + reach * StandardNormal.logCdf(-score);
  }

  double above(double score) {
    return highest - upperReach * StandardNormal.logCdf(-score);
  }
}
