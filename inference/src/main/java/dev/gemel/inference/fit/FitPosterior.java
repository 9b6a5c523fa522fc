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
  final SupportBounds support;
  private final PriorScale anchors;
  private final PriorTransform transform;

  FitPosterior(Form form, PriorScale anchors, WeightedSample exact, WeightedSample nodes) {
    this(form, anchors, exact, nodes, SupportBounds.of(form, exact, anchors));
  }

  private FitPosterior(
      Form form,
      PriorScale anchors,
      WeightedSample exact,
      WeightedSample nodes,
      SupportBounds support) {
    this.support = support;
    this.form = form;
    this.anchors = anchors;
    this.exact = exact;
    this.nodes = nodes;
    transform = new PriorTransform(form, anchors, support, exact, nodes);
  }

  /** The posterior if one observation of this node had not been made. */
  FitPosterior without(WeightedObservation node) {
    WeightedSample rest = nodes.without(node);
    SupportBounds own = SupportBounds.of(form, rest, anchors);
    return new FitPosterior(form, anchors, rest, rest, support.at(own.lowest(), own.highest()));
  }

  /** With the prior of {@code rest}, truncated to the bounds that allow the omitted node. */
  FitPosterior under(FitPosterior rest, WeightedObservation node) {
    double half = node.isValue() && !form.isDiscrete() ? nodes.resolution() / 2 : 0;
    return new FitPosterior(
        form,
        anchors,
        nodes,
        nodes,
        support.at(
            Math.min(rest.support.lowest(), node.high() + half),
            Math.max(rest.support.highest(), node.low() - half)));
  }

  /** With finer nodes around the kink that the density has at these scores. */
  FitPosterior focused(double[] scores) {
    double[] values = transform.parameters(scores);
    double kink =
        values[form.kink().orElseThrow()] + (form.shifted() ? values[values.length - 1] : 0);
    return new FitPosterior(form, anchors, exact, exact.condensed(anchors, kink));
  }

  int dimension() {
    return form.parameters().size();
  }

  /**
   * Whether these scores are at the edge of the search. A bound at the extreme value or at 0 does
   * not count.
   */
  boolean isAtLimit(double[] scores) {
    double far = 0.8 * EDGE;
    if (!form.hasFreeBounds()) {
      return Arrays.stream(scores).anyMatch(score -> Math.abs(score) > far);
    }
    int last = scores.length - 1;
    return (form.hasUpperBound() && scores[1] > far)
        || (!anchors.nonNegative() && scores[form.shifted() ? last : 0] > far)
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
    } catch (IllegalArgumentException | ArithmeticException overflow) {
      return Double.NEGATIVE_INFINITY;
    }
  }

  /** In the unit of the cells. */
  Distribution distribution(double[] scores) {
    return form.of(transform.parameters(scores));
  }

  /** In the sample's own unit. */
  double[] parameters(double[] scores) {
    double[] values = transform.parameters(scores);
    List<Parameter> parameters = form.parameters();
    Arrays.setAll(values, i -> values[i] * (parameters.get(i).role().hasUnit() ? exact.unit() : 1));
    return values;
  }
}
