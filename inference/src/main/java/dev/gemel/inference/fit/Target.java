package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.smc.LogDensity;
import java.util.Arrays;
import java.util.List;

/** One form's posterior for one sample, as a density over the scores of its {@link Coordinates}. */
final class Target implements LogDensity {
  /** The search for a maximum likelihood goes no further than this many prior deviations. */
  static final double EDGE = 7;

  final Form form;
  final Cells exact;
  final Cells nodes;
  final Extent extent;
  private final Anchors anchors;
  private final Coordinates coordinates;

  Target(Form form, Anchors anchors, Cells exact, Cells nodes) {
    this(form, anchors, exact, nodes, new Extent(form, exact, anchors));
  }

  private Target(Form form, Anchors anchors, Cells exact, Cells nodes, Extent extent) {
    this.extent = extent;
    this.form = form;
    this.anchors = anchors;
    this.exact = exact;
    this.nodes = nodes;
    coordinates = new Coordinates(form, anchors, extent, exact, nodes);
  }

  /** The posterior if one observation of this node had not been made. */
  Target without(Cell node) {
    Cells rest = nodes.without(node);
    Extent own = new Extent(form, rest, anchors);
    return new Target(form, anchors, rest, rest, extent.at(own.lowest, own.highest));
  }

  /** With the prior of {@code rest}, cut to the bounds that allow the node which that lacks. */
  Target under(Target rest, Cell node) {
    double half = node.isValue() && !form.isDiscrete() ? nodes.tick / 2 : 0;
    return new Target(
        form,
        anchors,
        nodes,
        nodes,
        extent.at(
            Math.min(rest.extent.lowest, node.high() + half),
            Math.max(rest.extent.highest, node.low() - half)));
  }

  /** With finer nodes around the kink that the density has at these scores. */
  Target focused(double[] scores) {
    double[] values = coordinates.parameters(scores);
    double kink =
        values[form.kink().orElseThrow()] + (form.shifted() ? values[values.length - 1] : 0);
    return new Target(form, anchors, exact, exact.condensed(anchors, kink));
  }

  int dimension() {
    return form.parameters().size();
  }

  /** Whether these scores are at the edge of the search. A bound at the values or at 0 is not. */
  boolean isAtLimit(double[] scores) {
    double far = 0.8 * EDGE;
    if (!form.hasFreeBounds()) {
      return Arrays.stream(scores).anyMatch(score -> Math.abs(score) > far);
    }
    int last = scores.length - 1;
    return (form.hasUpperBound() && scores[1] > far)
        || (!anchors.nonNegative && scores[form.shifted() ? last : 0] > far)
        || (form.shifted()
            && Arrays.stream(scores, 0, last).anyMatch(score -> Math.abs(score) > far));
  }

  @Override
  public double at(double[] scores) {
    return logPrior(scores) + logLikelihood(scores, nodes);
  }

  static double logPrior(double[] scores) {
    double log = 0;
    for (double score : scores) {
      log += StandardNormal.logDensity(score);
    }
    return log;
  }

  double logLikelihood(double[] scores, Cells cells) {
    try {
      return cells.logLikelihood(distribution(scores), form.isDiscrete());
    } catch (IllegalArgumentException | ArithmeticException beyondDoubles) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** In the unit of the cells. */
  Distribution distribution(double[] scores) {
    return form.of(coordinates.parameters(scores));
  }

  /** In the sample's own unit. */
  double[] parameters(double[] scores) {
    double[] values = coordinates.parameters(scores);
    List<Parameter> parameters = form.parameters();
    Arrays.setAll(values, i -> values[i] * (parameters.get(i).role().hasUnit() ? exact.unit : 1));
    return values;
  }
}
