package dev.gemel.inference.fit;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/**
 * Replaces many observations by a quadrature rule for their likelihood, so that the cost of a fit
 * hardly grows with the sample.
 *
 * <p>Observations of one kind are binned, evenly in the log odds of their rank, and each bin
 * becomes the two-point Gauss rule of its members. That keeps their first three moments, and so any
 * log density that is a cubic within the bin. The extremes stay as they are.
 */
final class LikelihoodQuadrature {
  /** Up to this many cells are left alone. */
  static final int MAX_EXACT_CELLS = 160;

  private static final int TARGET_NODES = 400;

  private LikelihoodQuadrature() {}

  /**
   * Bins narrow toward {@code kink}, where a cubic fits a log density badly; infinite if there is
   * none.
   */
  static List<WeightedObservation> condense(
      List<WeightedObservation> cells, PriorScale anchors, double kink) {
    if (cells.size() <= MAX_EXACT_CELLS) {
      return cells;
    }
    Map<Double, List<WeightedObservation>> kinds =
        cells.stream()
            .collect(
                Collectors.groupingBy(
                    LikelihoodQuadrature::kind, TreeMap::new, Collectors.toList()));
    List<WeightedObservation> nodes = cells;
    for (int coarseness = 1;
        coarseness == 1 || (coarseness <= 8 && nodes.size() > TARGET_NODES);
        coarseness *= 2) {
      nodes = new ArrayList<>();
      for (List<WeightedObservation> group : kinds.values()) {
        bin(group, anchors, kink, coarseness, nodes);
      }
    }
    return nodes;
  }

  /** Intervals are of one kind if their widths are similar. */
  private static double kind(WeightedObservation cell) {
    return Double.isInfinite(cell.low())
        ? Double.MAX_VALUE
        : Math.rint(4 * Math.log(cell.high() - cell.low()));
  }

  private static void bin(
      List<WeightedObservation> group,
      PriorScale anchors,
      double kink,
      int coarseness,
      List<WeightedObservation> nodes) {
    double total = group.stream().mapToDouble(WeightedObservation::weight).sum();
    double below = 0;
    for (int from = 0, to; from < group.size(); from = to) {
      double start = group.get(from).place();
      double maxWidth =
          coarseness * Math.max(0.3 * anchors.spread(), 0.2 * Math.abs(start - anchors.median()));
      maxWidth =
          Math.min(
              maxWidth, 0.3 * Math.abs(start - kink) + 0.3 * anchors.spread() / Math.sqrt(total));
      double end =
          start + (anchors.nonNegative() ? Math.min(maxWidth, 0.5 * coarseness * start) : maxWidth);
      double odds = Math.exp(0.35 * coarseness) * below / (total - below);
      below += group.get(from).weight();
      for (to = from + 1;
          to < group.size() - 1
              && group.get(to).place() < end
              && below + group.get(to).weight() < total * odds / (1 + odds);
          to++) {
        below += group.get(to).weight();
      }
      nodes.addAll(gaussRule(group.subList(from, to)));
    }
  }

  private static List<WeightedObservation> gaussRule(List<WeightedObservation> bin) {
    if (bin.size() <= 2) {
      return bin;
    }
    double weight = bin.stream().mapToDouble(WeightedObservation::weight).sum();
    ToDoubleFunction<ToDoubleFunction<WeightedObservation>> average =
        term ->
            bin.stream().mapToDouble(cell -> cell.weight() * term.applyAsDouble(cell)).sum()
                / weight;
    double mean = average.applyAsDouble(WeightedObservation::place);
    double sd = Math.sqrt(average.applyAsDouble(cell -> Math.pow(cell.place() - mean, 2)));
    double halfSkew =
        sd == 0 ? 0 : average.applyAsDouble(cell -> Math.pow((cell.place() - mean) / sd, 3)) / 2;
    double root = Math.sqrt(1 + halfSkew * halfSkew);
    // A narrow interval's log probability is linear in the log of its width.
    double width = Math.exp(average.applyAsDouble(cell -> Math.log(cell.high() - cell.low())));
    List<WeightedObservation> nodes = new ArrayList<>();
    for (int side = -1; side <= 1; side += 2) {
      double place = mean + sd * (halfSkew + side * root);
      double share = weight * (root - side * halfSkew) / (2 * root);
      WeightedObservation first = bin.get(0);
      nodes.add(
          Double.isInfinite(first.low())
              ? new WeightedObservation(first.low(), place, share)
              : new WeightedObservation(
                  place,
                  first.isValue()
                      ? place
                      : Double.isInfinite(first.high()) ? first.high() : place + width,
                  share));
    }
    return nodes;
  }
}
