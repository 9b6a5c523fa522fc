package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.flow.Routes;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Routing;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads {@code to}: a station, the exit, shares, or how to learn them. */
final class RoutingKeys {
  /** Lets three shares of 0.333 pass. */
  private static final double SLACK = 1.0001e-3;

  private final List<String> stations;
  private final boolean mayExit;
  private final CovariateKeys covariates;

  /** A source's entities must visit a station, so they may not go straight to the exit. */
  RoutingKeys(CovariateKeys covariates, boolean mayExit) {
    this.covariates = covariates;
    stations = covariates.stations();
    this.mayExit = mayExit;
  }

  Routing routing(Node node) {
    if (TimingKeys.isLearned(node)) {
      return learned(node);
    }
    if (node.scalar() != null) {
      return Routing.to(target(node.text(), node));
    }
    if (node.has("by") && node.get("by", "").scalar() == null) {
      return byCases(node.allowing(List.of("by")).get("by", ""));
    }
    for (String key : mayExit ? List.of("shortest", "all") : List.of("shortest")) {
      if (node.has(key) && node.get(key, "").scalar() == null) {
        List<Integer> targets = stations(node.allowing(List.of(key)).get(key, ""));
        return new Routing(
            targets,
            Collections.nCopies(targets.size(), 1.0),
            key.equals("all") ? Routing.Kind.ALL : Routing.Kind.SHORTEST,
            true);
      }
    }
    Routing routing = weighted(node, Routing.Kind.GIVEN);
    double sum = Arrays.stream(routing.weightArray()).sum();
    if (Math.abs(sum - 1) > SLACK) {
      String rest =
          sum < 1 && mayExit && !node.has("exit")
              ? ", or add exit: " + DurationText.figures(1 - sum)
              : "";
      throw node.fault(
          "the shares sum to " + (float) sum + ", not 1; change them so that they sum to 1" + rest);
    }
    return routing;
  }

  /** A list of stations. */
  List<Integer> stations(Node node) {
    if (node.items().isEmpty()) {
      throw node.fault("list the stations, like [" + stations.get(0) + "]");
    }
    RoutingKeys inside = new RoutingKeys(covariates, false);
    return node.items().stream().map(item -> inside.target(item.text(), item)).toList();
  }

  private Routing byCases(Node by) {
    if (CovariateKeys.isList(by) || by.entries().size() != 1) {
      throw by.fault(
          "write learn: auto beside a list, or give the routes for each case of one thing, like"
              + " {topic: {billing: "
              + stations.get(0)
              + ", otherwise: exit}}");
    }
    Map.Entry<String, Node> table = by.entries().entrySet().iterator().next();
    Function<Node, Routing> given =
        keys -> {
          Routing routing = routing(keys);
          if (routing.kind() != Routing.Kind.GIVEN) {
            throw keys.fault(
                "give this case a station or shares, like {" + stations.get(0) + ": 1}");
          }
          return routing;
        };
    return Routing.by(
        covariates.cases(
            table.getKey(),
            table.getValue(),
            given,
            () ->
                given.apply(
                    table.getValue().get("otherwise", mayExit ? "exit" : stations.get(0)))));
  }

  private Routing learned(Node node) {
    if (node.scalar() == null) {
      TimingKeys.family(node.allowing(List.of("learn", "drift", "prior", "by")), List.of());
    }
    Routing.Kind kind =
        TimingKeys.drifts(node) ? Routing.Kind.LEARNED_DRIFTING : Routing.Kind.LEARNED_CONSTANT;
    List<Integer> all =
        IntStream.range(mayExit ? Routes.EXIT : 0, stations.size()).boxed().toList();
    Routing plain =
        node.find("prior")
            .map(prior -> weighted(prior, kind))
            .orElseGet(() -> Routing.learned(all, kind));
    return new Routing(
        plain.targets(),
        plain.weights(),
        kind,
        plain.informed(),
        node.find("by").map(covariates::regressors).orElse(List.of()),
        null);
  }

  private Routing weighted(Node node, Routing.Kind kind) {
    if (node.entries().isEmpty()) {
      throw node.fault("give each target a number, like {" + stations.get(0) + ": 1}");
    }
    List<Integer> targets = new ArrayList<>();
    List<Double> weights = new ArrayList<>();
    node.entries()
        .forEach(
            (name, weight) -> {
              targets.add(target(name, weight));
              if (weight.number() < 0) {
                throw weight.fault(
                    "the share " + weight.text() + " is negative; write one from 0 to 1");
              }
              weights.add(kind == Routing.Kind.GIVEN ? weight.number() : weight.positive());
            });
    return new Routing(targets, weights, kind, true);
  }

  private int target(String name, Node at) {
    if (name.equals("exit") && mayExit) {
      return Routes.EXIT;
    }
    if (!stations.contains(name)) {
      List<String> valid =
          Stream.concat(
                  stations.stream(), mayExit ? Stream.of("exit", "learn") : Stream.of("learn"))
              .toList();
      throw at.fault("unknown station " + quote(name) + "; " + Suggestion.of(name, valid));
    }
    return stations.indexOf(name);
  }
}
