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
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads {@code to}: a station, the exit, shares, or how to learn them. */
final class RoutingKeys {
  /** Lets three shares of 0.333 pass. */
  private static final double SLACK = 1.0001e-3;

  private final List<String> stations;
  private final boolean mayExit;

  /** A source's entities must visit a station, so they may not go straight to the exit. */
  RoutingKeys(List<String> stations, boolean mayExit) {
    this.stations = stations;
    this.mayExit = mayExit;
  }

  Routing routing(Node node) {
    if (TimingKeys.isLearned(node)) {
      return learned(node);
    }
    if (node.scalar() != null) {
      return Routing.to(target(node.text(), node));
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
    RoutingKeys inside = new RoutingKeys(stations, false);
    return node.items().stream().map(item -> inside.target(item.text(), item)).toList();
  }

  private Routing learned(Node node) {
    if (node.scalar() == null) {
      TimingKeys.family(node.allowing(List.of("learn", "drift", "prior")), List.of());
    }
    Routing.Kind kind =
        TimingKeys.drifts(node) ? Routing.Kind.LEARNED_DRIFTING : Routing.Kind.LEARNED_CONSTANT;
    List<Integer> all =
        IntStream.range(mayExit ? Routes.EXIT : 0, stations.size()).boxed().toList();
    return node.find("prior")
        .map(prior -> weighted(prior, kind))
        .orElseGet(() -> Routing.learned(all, kind));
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
