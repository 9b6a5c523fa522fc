package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.StandardNormal;

/**
 * Where a family's bounds may lie for every observation to be possible.
 *
 * <p>Where a density can have a pole at its bound, the bound stays away from the exact values by
 * half the distance between the two outermost. The likelihood would otherwise be infinite (Cheng
 * and Iles, 1987).
 *
 * @param lowest a lower bound lies below this
 * @param highest an upper bound lies above this
 * @param lowerScale the prior mean of the lower bound's distance from {@code lowest}
 * @param upperScale the same for the upper bound
 */
record SupportBounds(
    double lowest, double highest, double lowerScale, double upperScale, boolean nonNegative) {
  static SupportBounds of(Form form, WeightedSample cells, PriorScale anchors) {
    boolean discrete = form.isDiscrete();
    boolean poles =
        form.shifted() || form.family() == Family.BETA || form.family() == Family.JOHNSON_SB;
    double[] exact =
        cells.list().stream()
            .filter(cell -> cell.isValue() && cells.resolution() == 0 && poles)
            .mapToDouble(WeightedObservation::low)
            .toArray();
    int last = exact.length - 1;
    double low =
        cells.list().stream()
            .mapToDouble(cell -> discrete ? cell.high() : cells.upperEnd(cell))
            .min()
            .orElseThrow();
    double high =
        cells.list().stream()
            .mapToDouble(cell -> discrete ? cell.low() : cells.lowerEnd(cell))
            .max()
            .orElseThrow();
    if (last >= 0) {
      double first = (last > 0 ? exact[1] - exact[0] : anchors.sd() / cells.size()) / 2;
      low =
          Math.min(
              low,
              anchors.nonNegative()
                  ? exact[0] * (exact[0] / (exact[0] + first))
                  : exact[0] - first);
      high = Math.max(high, exact[last] + (last > 0 ? exact[last] - exact[last - 1] : first) / 2);
    }
    // The cells were rounded in their last bits, and the original values must be within the bounds.
    double slack = discrete ? 0 : Math.min(1e-10, 1e-6 * anchors.spread());
    double lowest = low - slack * Math.abs(low);
    double highest = Double.isFinite(high) ? high + slack * Math.abs(high) : low;
    double lowerScale = 2 * Math.max(highest - lowest, 2 * anchors.sd());
    // Uncensored values cover only their share of the range, and a binomial's starts at 0.
    double ended = cells.total(cell -> Double.isFinite(cell.high()) ? 1 : 0);
    double range = form.family() == Family.BINOMIAL ? highest : highest - lowest;
    double upperScale = Math.max(lowerScale, 2 * range * (cells.size() / Math.max(1, ended)));
    return new SupportBounds(lowest, highest, lowerScale, upperScale, anchors.nonNegative());
  }

  /** The same distances from other values. */
  SupportBounds at(double newLowest, double newHighest) {
    return new SupportBounds(newLowest, newHighest, lowerScale, upperScale, nonNegative);
  }

  /**
   * The log of the prior probability that the bounds lie beyond those of {@code wider} too. Given
   * that, their prior is {@code wider}'s, since an exponential distance is memoryless.
   */
  double logProbabilityOf(SupportBounds wider, Form form) {
    double upper = form.hasUpperBound() ? (highest - wider.highest) / upperScale : 0;
    if (form.isDiscrete() || wider.lowest == lowest) {
      return upper;
    }
    return upper
        + (wider.lowest - lowest) / lowerScale
        + (nonNegative
            ? Math.log(Math.expm1(-wider.lowest / lowerScale) / Math.expm1(-lowest / lowerScale))
            : 0);
  }

  /** A lower bound at an exponential distance, and not below 0 unless some value is. */
  double below(double score) {
    return nonNegative
        ? Math.max(
            0,
            lowest
                + lowerScale
                    * Math.log1p(StandardNormal.cdf(score) * Math.expm1(-lowest / lowerScale)))
        : lowest + lowerScale * StandardNormal.logCdf(-score);
  }

  double above(double score) {
    return highest - upperScale * StandardNormal.logCdf(-score);
  }
}
