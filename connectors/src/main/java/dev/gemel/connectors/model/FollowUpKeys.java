package dev.gemel.connectors.model;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Timing;
import java.util.List;

/** Reads {@code redial}, {@code return} and {@code appointments}. */
final class FollowUpKeys {
  private static final double HOUR = 3600;

  private FollowUpKeys() {}

  static FollowUp retrial(Node node, FollowUp.Kind kind, CovariateKeys covariates) {
    int same =
        node.find("same")
            .map(name -> covariates.attribute(name.text(), name, false).index())
            .orElse(-1);
    double usual = kind == FollowUp.Kind.REDIAL ? 2 * HOUR : 72 * HOUR;
    if (TimingKeys.isLearned(node)) {
      return learned(node, List.of("learn", "within", "same"), usual, same);
    }
    Node after =
        node.allowing(List.of("chance", "after", "within", "same", "learn"))
            .get("after", "{exponential: {mean: 5m}}");
    Timing.Given delay = DistributionKeys.given(after);
    TimingKeys.aboveZero(delay, after);
    return given(node, node.get("chance", "0.3").share(), delay.distribution(), usual, same);
  }

  static FollowUp appointments(Node node) {
    if (TimingKeys.isLearned(node)) {
      return learned(node, List.of("learn", "within"), 4 * HOUR, -1);
    }
    node.allowing(List.of("no_show", "lateness", "within", "learn"));
    return given(
        node,
        1 - node.find("no_show").map(Node::share).orElse(0.0),
        node.find("lateness").map(DistributionKeys::signed).orElse(new Constant(0)),
        4 * HOUR,
        -1);
  }

  private static FollowUp learned(Node node, List<String> keys, double usual, int same) {
    TimingKeys.family(node.scalar() == null ? node.allowing(keys) : node, List.of());
    return new FollowUp(
        0, null, node.find("within").map(Node::positiveSeconds).orElse(usual), same);
  }

  private static FollowUp given(
      Node node, double chance, Distribution delay, double usual, int same) {
    return new FollowUp(
        chance,
        delay,
        node.find("within")
            .map(Node::positiveSeconds)
            .orElse(Math.max(usual, delay.quantile(0.999))),
        same);
  }
}
