package dev.gemel.inference.fit;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.des.distribution.StandardNormal;
import dev.gemel.inference.smc.LogDensity;
import java.util.Arrays;
import java.util.List;

/**
 * One form's posterior for one sample, as a density over the scores of its {@link PriorTransform}.
 */
final class FitPosterior implements LogDensity {
  /** The search for a maximum likelihood goes no further than this many prior deviations. */
  static final double EDGE = 7;

  final Form form;
  final WeightedSample exact;
  final WeightedSample nodes;
  final SupportBounds extent;
  private final PriorScale anchors;
  private final PriorTransform coordinates;

  FitPosterior(Form form, PriorScale anchors, WeightedSample exact, WeightedSample nodes) {
    this(form, anchors, exact, nodes, new SupportBounds(form, exact, anchors));
  }

  private FitPosterior(
      Form form,
      PriorScale anchors,
      WeightedSample exact,
      WeightedSample nodes,
      SupportBounds extent) {
    this.extent = extent;
    this.form = form;
    this.anchors = anchors;
    this.exact = exact;
    this.nodes = nodes;
    coordinates = new PriorTransform(form, anchors, extent, exact, nodes);
  }

  /** The posterior if one observation of this node had not been made. */
  FitPosterior without(WeightedObservation node) {
    WeightedSample rest = nodes.without(node);
    SupportBounds own = new SupportBounds(form, rest, anchors);
    return new FitPosterior(form, anchors, rest, rest, extent.at(own.lowest, own.highest));
  }

  /** With the prior of {@code rest}, cut to the bounds that allow the node which that lacks. */
  FitPosterior under(FitPosterior rest, WeightedObservation node) {
    double half = node.isValue() && !form.isDiscrete() ? nodes.tick / 2 : 0;
    return new FitPosterior(
        form,
        anchors,
        nodes,
        nodes,
        extent.at(
            Math.min(rest.extent.lowest, node.high() + half),
            Math.max(rest.extent.highest, node.low() - half)));
  }

  /** With finer nodes around the kink that the density has at these scores. */
  FitPosterior focused(double[] scores) {
    double[] values = coordinates.parameters(scores);
    double kink =
        values[form.kink().orElseThrow()] + (form.shifted() ? values[values.length - 1] : 0);
    return new FitPosterior(form, anchors, exact, exact.condensed(anchors, kink));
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

  double logLikelihood(double[] scores, WeightedSample cells) {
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
