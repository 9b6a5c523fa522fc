package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.text.Spans;
import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.distribution.Triangular;
import dev.gemel.des.distribution.Uniform;
import dev.gemel.des.distribution.Weibull;
import dev.gemel.inference.duration.Family;
import dev.gemel.inference.learn.Guess;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Suggestion;
import dev.gemel.twin.model.Timing;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a duration input: a distribution, or how to learn one. */
final class TimingKeys {
  static final List<String> FAMILIES =
      List.of("constant", "exponential", "gamma", "lognormal", "triangular", "uniform", "weibull");
  private static final String AUTO = "auto";

  private TimingKeys() {}

  static Timing timing(Node node) {
    if (!isLearned(node)) {
      return given(node, true);
    }
    List<String> labels = Stream.of(Family.values()).map(Family::label).toList();
    String label = family(node, labels);
    return learned(
        node,
        label.equals(AUTO) ? null : Family.valueOf(label.toUpperCase(Locale.ROOT)),
        Node::positiveSeconds,
        "3m");
  }

  static Timing.Given given(Node node, boolean learnable) {
    List<String> choices =
        learnable ? Stream.concat(FAMILIES.stream(), Stream.of("learn")).toList() : FAMILIES;
    if (!learnable && isLearned(node)) {
      throw node.fault(
          "this input cannot be learned; give a distribution, like {exponential: {mean: 4h}}");
    }
    if (node.scalar() != null) {
      String text = node.text();
      String mend =
          Character.isDigit(text.charAt(0))
              ? "write {constant: "
                  + Spans.format(node.seconds())
                  + "} or {exponential: {mean: "
                  + Spans.format(node.seconds())
                  + "}}"
              : FAMILIES.contains(text)
                  ? "give its parameters, like {exponential: {mean: 4m}}"
                  : Suggestion.of(text, choices);
      throw node.fault(quote(text) + " is not a distribution; " + mend);
    }
    if (node.has("factor")) {
      throw node.get("factor", "")
          .fault("only a learned input has a factor; change this one's parameters instead");
    }
    if (node.allowing(choices).entries().size() != 1) {
      throw node.fault("name exactly one distribution, like {exponential: {mean: 4m}}");
    }
    String family = node.entries().keySet().iterator().next();
    Node parameters = node.get(family, "");
    try {
      return new Timing.Given(family, distribution(family, parameters));
    } catch (IllegalArgumentException e) {
      throw parameters.fault(
          e.getMessage() + "; correct the parameters (durations are shown in seconds)");
    }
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
      Node node, @Nullable Family family, ToDoubleFunction<Node> amount, String example) {
    if (node.scalar() == null) {
      node.allowing(List.of("learn", "drift", "prior", "factor"));
    }
    Guess prior =
        node.find("prior")
            .map(keys -> keys.allowing(List.of("mean", "sd")))
            .map(
                keys ->
                    new Guess(
                        amount.applyAsDouble(keys.get("mean", example)),
                        amount.applyAsDouble(keys.get("sd", example))))
            .orElse(null);
    return new Learned(
        family, drifts(node), prior, node.find("factor").map(Node::positive).orElse(1.0));
  }

  private static Distribution distribution(String family, Node p) {
    return switch (family) {
      case "constant" -> new Constant(p.seconds());
      case "exponential" -> new Exponential(length(p.allowing(List.of("mean")), "mean"));
      case "gamma" ->
          new Gamma(shape(p.allowing(List.of("shape", "mean")), 1e-3), length(p, "mean"));
      case "weibull" ->
          new Weibull(shape(p.allowing(List.of("shape", "scale")), 0.05), length(p, "scale"));
      case "lognormal" ->
          Lognormal.withMean(length(p.allowing(List.of("mean", "sd")), "mean"), length(p, "sd"));
      case "uniform" ->
          new Uniform(
              p.allowing(List.of("min", "max")).get("min", "1m").seconds(), length(p, "max"));
      default ->
          new Triangular(
              p.allowing(List.of("min", "mode", "max")).get("min", "1m").seconds(),
              p.get("mode", "2m").seconds(),
              length(p, "max"));
    };
  }

  private static double length(Node parameters, String key) {
    return parameters.get(key, "4m").positiveSeconds();
  }

  /** Below the least shape nearly every draw rounds to 0, and a run would never move on. */
  private static double shape(Node parameters, double least) {
    Node shape = parameters.get("shape", "2");
    if (shape.positive() < least) {
      throw shape.fault(shape.text() + " is too small; write a shape of " + least + " or more");
    }
    return shape.positive();
  }
}
