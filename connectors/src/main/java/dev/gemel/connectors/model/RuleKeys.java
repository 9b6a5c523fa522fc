package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads how a station works, apart from its random inputs. */
record RuleKeys(List<String> classes, List<String> pools, RoutingKeys routes) {
  static final List<String> KEYS =
      List.of(
          "queue_limit",
          "order",
          "preempt",
          "in_hand",
          "setup_when",
          "batch",
          "assemble",
          "split",
          "needs",
          "conveyor",
          "service_level",
          "abandon_to",
          "add_servers",
          "down");

  private static final int MAX_COUNT = 100_000;

  Rules.Builder rules(Node node) {
    Rules.Builder rules = Rules.builder();
    int limit =
        node.find("queue_limit")
            .filter(keys -> !keys.is("unlimited"))
            .map(keys -> keys.whole(0, FlowRun.MAX_ENTITIES))
            .orElse(Station.UNLIMITED);
    node.find("order")
        .ifPresent(
            keys ->
                rules.order(
                    keys.choice(
                        Map.of(
                            "first_come",
                            Rules.Order.FIRST_COME,
                            "last_come",
                            Rules.Order.LAST_COME,
                            "shortest_first",
                            Rules.Order.SHORTEST_FIRST))));
    node.find("preempt").ifPresent(keys -> rules.preemption(interruption(keys, "none")));
    node.find("setup_when")
        .ifPresent(
            keys -> rules.setupEach(keys.choice(Map.of("always", true, "class_changes", false))));
    node.find("batch").ifPresent(keys -> rules.batch(batch(keys, limit)));
    node.find("assemble").ifPresent(keys -> rules.kit(kit(keys)));
    node.find("split").ifPresent(keys -> rules.split(keys.whole(1, MAX_COUNT)));
    node.find("conveyor")
        .ifPresent(keys -> rules.conveyor(keys.get("places", "10").whole(1, MAX_COUNT)));
    node.find("service_level").ifPresent(keys -> rules.answerWithin(keys.seconds()));
    node.find("needs")
        .ifPresent(
            keys -> {
              if (!pools.contains(keys.text())) {
                throw keys.fault(
                    "unknown pool "
                        + quote(keys.text())
                        + "; "
                        + (pools.isEmpty()
                            ? "add it at the top, like pools: {operators: 2}"
                            : Suggestion.of(keys.text(), pools)));
              }
              rules.pool(pools.indexOf(keys.text()));
            });
    node.find("abandon_to")
        .ifPresent(
            keys -> {
              Routing to = routes.routing(keys);
              if (to.kind() != Routing.Kind.GIVEN || to.cases() != null) {
                throw keys.fault("give a station or shares, like {desk: 0.3, exit: 0.7}");
              }
              rules.abandonTo(to.routes(to.weightArray()));
            });
    int down = node.find("down").map(keys -> keys.whole(0, Servers.MOST)).orElse(0);
    rules.added(
        node.find("add_servers").map(keys -> keys.whole(-Servers.MOST, Servers.MOST)).orElse(0)
            - down);
    rules.inHand(
        node.find("in_hand")
            .map(keys -> interruption(keys, "finish"))
            .filter(rule -> down == 0 || rule != Rules.Interruption.FINISH)
            .orElse(down > 0 ? Rules.Interruption.RESUME : Rules.Interruption.FINISH));
    if (node.has("batch") && node.has("assemble")) {
      throw node.get("assemble", "")
          .fault("a station cannot both batch and assemble; make them two stations");
    }
    return rules.queueLimit(limit);
  }

  private static Rules.Interruption interruption(Node node, String never) {
    return node.choice(
        Map.of(
            never,
            Rules.Interruption.FINISH,
            "resume",
            Rules.Interruption.RESUME,
            "restart",
            Rules.Interruption.RESTART));
  }

  private static Rules.Batch batch(Node node, int queueLimit) {
    int size =
        (node.scalar() != null
                ? node
                : node.allowing(List.of("size", "min", "max_wait")).get("size", "4"))
            .whole(1, MAX_COUNT);
    int least = node.find("min").map(min -> min.whole(1, size)).orElse(size);
    if (least > queueLimit) {
      throw node.fault(
          "a batch of "
              + least
              + " cannot gather in "
              + queueLimit
              + " waiting places; raise queue_limit, or lower min");
    }
    return new Rules.Batch(
        size, least, node.find("max_wait").map(Node::seconds).orElse(Double.POSITIVE_INFINITY));
  }

  private Rules.Kit kit(Node node) {
    if (node.scalar() != null) {
      return new Rules.Kit(node.whole(1, MAX_COUNT), false, Map.of());
    }
    if (node.allowing(List.of("pieces", "classes")).entries().size() != 1) {
      throw node.fault("give a number, {pieces: 2} or {classes: {frame: 1, wheel: 2}}");
    }
    if (node.has("pieces")) {
      return new Rules.Kit(node.get("pieces", "").whole(1, MAX_COUNT), true, Map.of());
    }
    Map<Integer, Integer> parts = new LinkedHashMap<>();
    node.get("classes", "")
        .allowing(classes)
        .entries()
        .forEach((name, count) -> parts.put(classes.indexOf(name), count.whole(1, MAX_COUNT)));
    if (parts.isEmpty()) {
      throw node.fault("name the classes of its parts, like {classes: {frame: 1, wheel: 2}}");
    }
    return new Rules.Kit(parts.values().stream().mapToInt(count -> count).sum(), false, parts);
  }
}
