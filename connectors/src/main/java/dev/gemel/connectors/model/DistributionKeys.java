package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.distribution.Constant;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Empirical;
import dev.gemel.des.distribution.Family;
import dev.gemel.des.distribution.Parameter;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Timing;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** Reads a distribution of durations, such as {@code {gamma: {shape: 2, mean: 4m}}}. */
final class DistributionKeys {
  private static final String EMPIRICAL = "empirical";
  private static final List<String> NAMES =
      Stream.concat(
              Stream.of(Family.values()).map(Family::label),
              Stream.of(EMPIRICAL, "posterior", "learn"))
          .toList();

  private DistributionKeys() {}

  static boolean isFamily(String name) {
    return name.equals(EMPIRICAL) || Family.named(name).isPresent();
  }

  static Timing.Given given(Node node) {
    return given(node, Distribution::nonNegative);
  }

  /** A duration that may be negative, such as a lateness. */
  static Distribution signed(Node node) {
    return given(node, distribution -> distribution).distribution();
  }

  /** A distribution of plain numbers, such as sizes. */
  static Distribution unitless(Node node) {
    List<String> names = Stream.of(Family.values()).map(Family::label).toList();
    String name = node.entries().keySet().iterator().next();
    if (node.entries().size() != 1 || Family.named(name).isEmpty()) {
      throw node.allowing(names)
          .fault("name exactly one distribution, like {lognormal: {mean: 200, sd: 80}}");
    }
    Family family = Family.named(name).orElseThrow();
    Node keys = node.get(name, "");
    if (family == Family.CONSTANT) {
      return empirical(Map.of(keys.number(), 1.0));
    }
    keys.allowing(
        Stream.concat(family.parameters().stream().map(Parameter::name), Stream.of("shift"))
            .toList());
    try {
      return family
          .of(
              family.parameters().stream()
                  .mapToDouble(
                      each ->
                          each.role().hasUnit()
                              ? keys.get(each.name(), "200").number()
                              : value(family, each, keys))
                  .toArray())
          .rescaled(1, keys.find("shift").map(Node::number).orElse(0.0));
    } catch (IllegalArgumentException e) {
      throw keys.fault(e.getMessage() + "; correct the parameters");
    }
  }

  private static Timing.Given given(Node node, UnaryOperator<Distribution> restricted) {
    if (node.scalar() != null) {
      String text = node.text();
      String mend =
          Character.isDigit(text.charAt(0))
              ? "write {constant: "
                  + DurationText.format(node.seconds())
                  + "} or {exponential: {mean: "
                  + DurationText.format(node.seconds())
                  + "}}"
              : isFamily(text)
                  ? "give its parameters, like {exponential: {mean: 4m}}"
                  : Suggestion.of(text, NAMES);
      throw node.fault(quote(text) + " is not a distribution; " + mend);
    }
    if (node.entries().size() != 1 || !isFamily(node.entries().keySet().iterator().next())) {
      throw node.allowing(NAMES)
          .fault("name exactly one distribution, like {exponential: {mean: 4m}}");
    }
    String name = node.entries().keySet().iterator().next();
    Node parameters = node.get(name, "");
    Optional<Family> family = Family.named(name);
    try {
      return new Timing.Given(
          family.map(Family::label).orElse(EMPIRICAL),
          family.isEmpty()
              ? empirical(parameters)
              : restricted.apply(member(family.get(), parameters)));
    } catch (IllegalArgumentException e) {
      throw parameters.fault(
          e.getMessage() + "; correct the parameters (durations are shown in seconds)");
    }
  }

  /** A distribution of whole numbers, such as the size of a batch. */
  static Timing.Given count(Node node) {
    List<String> names =
        Stream.of(Family.values())
            .filter(family -> family.kind() == Family.Kind.DISCRETE)
            .map(Family::label)
            .toList();
    if (node.allowing(names).entries().size() != 1) {
      throw node.fault(
          "give a number, learn, or one distribution of counts, like {poisson: {mean: 3}}");
    }
    String name = node.entries().keySet().iterator().next();
    Family family = Family.named(name).orElseThrow();
    Node keys =
        node.get(name, "")
            .allowing(
                Stream.concat(family.parameters().stream().map(Parameter::name), Stream.of("shift"))
                    .toList());
    try {
      return new Timing.Given(
          name,
          family
              .of(values(family, keys))
              .rescaled(1, keys.find("shift").map(shift -> shift.whole(0, 1_000_000)).orElse(0)));
    } catch (IllegalArgumentException e) {
      throw keys.fault(e.getMessage() + "; correct the parameters");
    }
  }

  private static double[] values(Family family, Node node) {
    return family.parameters().stream()
        .mapToDouble(parameter -> value(family, parameter, node))
        .toArray();
  }

  /** A count becomes a duration by its {@code unit}. */
  private static Distribution member(Family family, Node node) {
    if (family == Family.CONSTANT) {
      return new Constant(node.seconds());
    }
    boolean counts = family.kind() == Family.Kind.DISCRETE;
    node.allowing(
        Stream.concat(
                family.parameters().stream().map(Parameter::name),
                counts ? Stream.of("unit", "shift") : Stream.of("shift"))
            .toList());
    return family
        .of(values(family, node))
        .rescaled(
            counts ? node.get("unit", "1m").positiveSeconds() : 1,
            node.find("shift").map(Node::seconds).orElse(0.0));
  }

  private static double value(Family family, Parameter parameter, Node parameters) {
    Node node =
        parameters.get(
            parameter.name(),
            parameter.role().hasUnit()
                ? "4m"
                : parameter.role() == Parameter.Role.SHARE ? "0.5" : "2");
    return switch (parameter.role()) {
      case SCALE -> node.positiveSeconds();
      case BOUND -> node.seconds();
      case LOCATION ->
          node.text().startsWith("-")
              ? -node.with(node.text().substring(1)).seconds()
              : node.seconds();
      case SKEW, SHARE -> node.number();
      case COUNT -> node.whole(0, 1_000_000_000);
      case SHAPE -> {
        // Below this nearly every draw rounds to 0, and a run would never move on.
        double least =
            family.part() == Family.WEIBULL
                ? 0.05
                : family.part() == Family.GAMMA ? 1e-3 : Double.MIN_NORMAL;
        if (node.number() < least) {
          throw node.fault(
              node.text()
                  + " is too small; write a "
                  + parameter.name()
                  + (least < 1e-3 ? " above 0" : " of " + least + " or more"));
        }
        yield node.number();
      }
    };
  }

  /** Durations as keys, each with its weight. */
  private static Distribution empirical(Node node) {
    if (node.entries().isEmpty()) {
      throw node.fault("give each duration with its weight, like {30s: 2, 1m: 5}");
    }
    Map<Double, Double> weights = new TreeMap<>();
    node.entries()
        .forEach(
            (key, weight) ->
                weights.merge(weight.with(key).seconds(), weight.positive(), Double::sum));
    return empirical(weights);
  }

  /** The values must be in rising order. */
  static Distribution empirical(Map<Double, Double> weights) {
    return new Empirical(
        weights.keySet().stream().mapToDouble(x -> x).toArray(),
        weights.values().stream().mapToDouble(x -> x).toArray());
  }
}
