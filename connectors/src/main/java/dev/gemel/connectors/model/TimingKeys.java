package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.inference.internal.duration.LearnedFamily;
import dev.gemel.inference.internal.learn.MeanPrior;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Timing;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a duration input: a distribution, a fitted posterior, or how to learn one. */
final class TimingKeys {
  private static final String AUTO = "auto";

  private final PosteriorKeys posteriors;

  TimingKeys(PosteriorKeys posteriors) {
    this.posteriors = posteriors;
  }

  Timing timing(Node node) {
    if (!isLearned(node)) {
      return known(node);
    }
    String label =
        family(node, Stream.of(LearnedFamily.values()).map(LearnedFamily::label).toList());
    LearnedFamily family =
        label.equals(AUTO) ? null : LearnedFamily.valueOf(label.toUpperCase(Locale.ROOT));
    Node prior =
        node.find("prior")
            .filter(keys -> keys.scalar() != null || keys.has("posterior"))
            .orElse(null);
    if (prior == null) {
      return learned(node, family, Node::positiveSeconds, "3m");
    }

    return posteriors.startingFrom(
        prior, learned(node.without(List.of("prior")), family, Node::positiveSeconds, "3m"));
  }

  private Timing.Known known(Node node) {
    if (!node.has("factor")) {
      return node.has("posterior") ? posteriors.fitted(node) : DistributionKeys.given(node);
    }
    double factor = node.get("factor", "").positive();
    Timing.Known plain = known(node.without(List.of("factor")));
    return plain instanceof Timing.Fitted fitted
        ? new Timing.Fitted(fitted.doubt().map(drawn -> drawn.rescaled(factor, 0)))
        : new Timing.Given(
            ((Timing.Given) plain).family(), plain.distribution().rescaled(factor, 0));
  }

  static Timing aboveZero(Timing timing, Node node) {
    if (timing instanceof Timing.Known known
        && known.terms().plus().isEmpty()
        && known.distribution().logSurvival(1e-10) < -7) {
      throw node.fault("gaps of 0 would never let time pass; write a duration above 0");
    }
    return timing;
  }

  static boolean isLearned(Node node) {
    return node.is("learn") || node.has("learn");
  }

  /** The family named after {@code learn}: one of these, or {@code auto}. */
  static String family(Node node, List<String> families) {
    Node named = node.find("learn").orElse(null);
    List<String> valid = Stream.concat(Stream.of(AUTO), families.stream()).toList();
    if (named != null && !valid.contains(named.text())) {
      throw named.fault(
          "cannot learn " + quote(named.text()) + "; " + Suggestion.of(named.text(), valid));
    }
    return named == null ? AUTO : named.text();
  }

  static boolean drifts(Node node) {
    Node drift = node.find("drift").orElse(null);
    if (drift != null && !drift.is("none") && !drift.is(AUTO)) {
      throw drift.fault(
          "unknown drift "
              + quote(drift.text())
              + "; "
              + Suggestion.of(drift.text(), List.of(AUTO, "none")));
    }
    return drift == null || drift.is(AUTO);
  }

  /** The prior's mean and sd are read by {@code amount}; {@code example} shows such an amount. */
  static Learned learned(
      Node node, @Nullable LearnedFamily family, ToDoubleFunction<Node> amount, String example) {
    if (node.scalar() == null) {
      node.allowing(List.of("learn", "drift", "prior", "factor"));
    }
    MeanPrior prior =
        node.find("prior")
            .map(keys -> keys.allowing(List.of("mean", "sd")))
            .map(
                keys ->
                    new MeanPrior(
                        amount.applyAsDouble(keys.get("mean", example)),
                        amount.applyAsDouble(keys.get("sd", example))))
            .orElse(null);
    return new Learned(
        family, drifts(node), prior, node.find("factor").map(Node::positive).orElse(1.0));
  }
}
