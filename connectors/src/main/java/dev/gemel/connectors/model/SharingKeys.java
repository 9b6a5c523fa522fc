package dev.gemel.connectors.model;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Units;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads how entities share a station's servers: {@code units}, {@code concurrent} and {@code
 * aging}.
 */
record SharingKeys(List<String> classes, CovariateKeys covariates) {
  static final List<String> KEYS = List.of("units", "backfill", "concurrent", "aging");
  private static final int MAX_CONCURRENT = 1000;

  /** By key, those that it cannot be combined with. */
  private static final Map<String, List<String>> EXCLUDED =
      new TreeMap<>(
          Map.of(
              "teams",
                  List.of(
                      "units",
                      "preempt",
                      "batch",
                      "assemble",
                      "breakdowns",
                      "setup_when",
                      "in_hand",
                      "order",
                      "add_servers",
                      "down"),
              "units",
                  List.of(
                      "concurrent",
                      "preempt",
                      "batch",
                      "assemble",
                      "breakdowns",
                      "setup_when",
                      "in_hand",
                      "down"),
              "concurrent",
                  List.of(
                      "preempt",
                      "batch",
                      "assemble",
                      "breakdowns",
                      "setup_when",
                      "in_hand",
                      "order",
                      "down"),
              "backfill", List.of("aging", "order"),
              "aging", List.of("preempt", "order", "assemble"),
              "redial", List.of("abandon_to")));

  void read(Node node, Rules.Builder rules) {
    if (node.has("backfill") && !node.has("units")) {
      throw node.get("backfill", "")
          .fault(
              "only entities that hold several servers can be passed; add units, like units:"
                  + " processors");
    }
    node.find("units")
        .ifPresent(
            keys ->
                rules.units(
                    units(
                        keys,
                        node.find("backfill")
                            .filter(backfill -> !backfill.is("none"))
                            .orElse(null))));
    node.find("concurrent").ifPresent(keys -> rules.concurrency(speeds(keys)));
    node.find("aging")
        .ifPresent(
            keys -> {
              Map<Integer, Double> own = new TreeMap<>();
              if (keys.scalar() == null) {
                keys.allowing(classes)
                    .entries()
                    .forEach(
                        (name, wait) -> own.put(classes.indexOf(name), wait.positiveSeconds()));
              }
              rules.aging(
                  new ByClass<>(keys.scalar() == null ? null : keys.positiveSeconds(), own));
            });
  }

  /** Refuses the mechanisms that the engine does not combine. */
  static void requireCompatible(StationSpec spec, Node node) {
    EXCLUDED.forEach(
        (key, others) ->
            others.stream()
                .filter(other -> node.has(key) && node.has(other) && !node.get(key, "").is("none"))
                .findFirst()
                .ifPresent(
                    other -> {
                      throw node.get(other, "")
                          .fault(
                              "a station with '"
                                  + key
                                  + "' cannot have '"
                                  + other
                                  + "'; "
                                  + (key.equals("teams")
                                          && (other.equals("add_servers") || other.equals("down"))
                                      ? "change the servers of a team instead"
                                      : "remove one of them"));
                    }));
    Units units = spec.rules().units();
    if (units != null
        && spec.servers() instanceof Servers.Planned planned
        && units.fixed() > Math.max(1, (long) planned.most() + Math.max(0, spec.rules().added()))) {
      throw node.get("units", "")
          .fault(
              "an entity would hold "
                  + units.fixed()
                  + " servers, and there are at most "
                  + planned.most()
                  + "; lower 'units', or raise 'servers'");
    }
    if (spec.isUnlimited() && (node.has("concurrent") || node.has("teams"))) {
      throw node.get("servers", "")
          .fault("unlimited servers never share or choose their work; give their number");
    }
    if (spec.rules().ages()
        && !spec.givenTeams().isEmpty()
        && spec.givenTeams().stream().noneMatch(TeamSpec::longestWait)) {
      throw node.get("aging", "")
          .fault(
              "each team takes its classes in order, so this would do nothing; give a team takes:"
                  + " longest_wait");
    }
  }

  private Units units(Node node, @Nullable Node backfill) {
    boolean fixed = node.text().matches("[-+.\\d]+");
    boolean stated = backfill != null && !backfill.is("learn");
    if (backfill != null && stated && backfill.scalar() != null) {
      throw backfill.fault(
          "write learn, none, or the attribute that states the length and its unit, like {length:"
              + " requested, unit: 1m}");
    }
    Node length =
        backfill != null && stated
            ? backfill.allowing(List.of("length", "unit")).get("length", "requested")
            : null;
    return new Units(
        fixed ? -1 : covariates.attribute(node.text(), node, true).index(),
        fixed ? node.whole(1, Servers.MOST) : 1,
        backfill != null,
        length == null ? -1 : covariates.attribute(length.text(), length, true).index(),
        backfill != null && stated ? backfill.get("unit", "1m").positiveSeconds() : 1);
  }

  private static List<Double> speeds(Node node) {
    if (node.scalar() != null) {
      return Collections.nCopies(node.whole(1, MAX_CONCURRENT), 1.0);
    } else if (!node.has("[1]")
        || node.items().size() > MAX_CONCURRENT
        || node.items().get(0).positive() != 1) {
      throw node.fault(
          "write how many services a server has at once, or the speed of each when it has one, two"
              + " and so on, like [1, 0.8, 0.6]");
    }
    return node.items().stream().map(Node::positive).toList();
  }
}
