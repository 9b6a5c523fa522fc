package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.PoolSpec;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads a station's random inputs and routes. */
final class StationKeys {
  private static final List<Phase> BY_CLASS =
      Stream.of(Phase.values()).filter(Phase::isByClass).toList();
  private static final List<String> OF_A_CLASS =
      Stream.concat(BY_CLASS.stream().map(StationSpec::key), Stream.of("to")).toList();
  private static final List<String> KEYS =
      Stream.of(
              List.of("servers"),
              OF_A_CLASS,
              List.of("breakdowns", "balk", "classes", "learn_by"),
              RuleKeys.KEYS)
          .flatMap(List::stream)
          .toList();

  private final List<String> stations;
  private final List<SourceSpec> sources;
  private final List<String> classes;
  private final TimingKeys timings;
  private final RoutingKeys routes;
  private final RuleKeys rules;

  StationKeys(
      List<String> stations, List<SourceSpec> sources, List<PoolSpec> pools, TimingKeys timings) {
    this.stations = stations;
    this.sources = sources;
    this.timings = timings;
    classes = sources.stream().map(SourceSpec::name).toList();
    routes = new RoutingKeys(stations, true);
    rules = new RuleKeys(classes, pools.stream().map(PoolSpec::name).toList(), routes);
  }

  StationSpec station(String name, Node node) {
    node.allowing(KEYS);
    Servers servers = ServerKeys.servers(node.get("servers", "1"));
    Map<Integer, Node> own = new TreeMap<>();
    node.find("classes")
        .ifPresent(
            keys ->
                keys.allowing(classes)
                    .entries()
                    .forEach(
                        (key, value) -> own.put(classes.indexOf(key), value.allowing(OF_A_CLASS))));
    if (own.values().stream().noneMatch(keys -> keys.has("service"))) {
      node.get("service", "learn");
    }
    Map<Phase, ByClass<Timing>> phases = new EnumMap<>(Phase.class);
    BY_CLASS.forEach(
        phase ->
            phase(StationSpec.key(phase), node, own).ifPresent(found -> phases.put(phase, found)));
    node.find("conveyor")
        .ifPresent(
            conveyor -> {
              if (phases.put(
                      Phase.TRANSPORT,
                      ByClass.all(
                          new Timing.Given(
                              "constant",
                              new Constant(
                                  conveyor
                                      .allowing(List.of("time", "places"))
                                      .get("time", "2m")
                                      .seconds()))))
                  != null) {
                throw conveyor.fault("a conveyor is this station's transport; remove one of them");
              }
            });
    node.find("breakdowns")
        .ifPresent(
            keys -> {
              if (servers instanceof Servers.Planned planned
                  && planned.most() == Station.UNLIMITED) {
                throw keys.fault("unlimited servers cannot break down; give servers a number");
              }
              Node up =
                  keys.allowing(List.of("up", "repair")).get("up", "{exponential: {mean: 4h}}");
              phases.put(Phase.UP, ByClass.all(TimingKeys.aboveZero(timings.timing(up), up)));
              phases.put(
                  Phase.REPAIR, ByClass.all(timings.timing(keys.get("repair", "{constant: 15m}"))));
            });
    StationSpec spec =
        new StationSpec(
            name,
            servers,
            phases,
            to(stations.indexOf(name), node, own),
            rules.rules(node),
            node.find("balk").map(StationKeys::balking).orElse(null),
            node.find("learn_by")
                .map(by -> by.choice(Map.of("class", true, "station", false)))
                .orElse(true));
    requireCoherent(spec, node);
    return spec;
  }

  /** A class may have just a factor on what its station learns. */
  private Optional<ByClass<Timing>> phase(String key, Node node, Map<Integer, Node> classNodes) {
    Timing usual = node.find(key).map(timings::timing).orElse(null);
    Map<Integer, Timing> own = new TreeMap<>();
    classNodes.forEach(
        (source, keys) ->
            keys.find(key)
                .ifPresent(
                    value ->
                        own.put(
                            source,
                            usual instanceof Learned learn
                                    && value.entries().keySet().equals(Set.of("factor"))
                                ? new Learned(
                                    learn.family(),
                                    learn.drifts(),
                                    learn.prior(),
                                    value.get("factor", "").positive(),
                                    learn.earlier())
                                : timings.timing(value))));
    return usual == null && own.isEmpty()
        ? Optional.empty()
        : Optional.of(new ByClass<>(usual, own));
  }

  /** A class with a route list goes wherever that list goes from here. */
  private ByClass<Routing> to(int index, Node node, Map<Integer, Node> classNodes) {
    Map<Integer, Routing> own = new TreeMap<>();
    classNodes.forEach(
        (source, keys) ->
            keys.find("to")
                .ifPresent(
                    to -> {
                      if (!sources.get(source).plan().isEmpty()) {
                        throw to.fault(
                            "this class follows the 'route' of its source; remove one of them");
                      }
                      own.put(source, routes.routing(to));
                    }));
    for (int source = 0; source < sources.size(); source++) {
      List<Integer> plan = sources.get(source).plan();
      List<Integer> next =
          IntStream.range(0, plan.size())
              .filter(step -> plan.get(step) == index)
              .mapToObj(step -> step + 1 < plan.size() ? plan.get(step + 1) : Routes.EXIT)
              .distinct()
              .toList();
      if (!next.isEmpty()) {
        own.put(
            source,
            new Routing(next, Collections.nCopies(next.size(), 1.0), Routing.Kind.GIVEN, true));
      }
    }
    return new ByClass<>(node.find("to").map(routes::routing).orElse(Routing.EXIT), own);
  }

  private static Balking balking(Node node) {
    TreeMap<Integer, Double> chances = new TreeMap<>();
    if (!node.is("learn")) {
      chances.put(0, node.scalar() == null ? 0 : node.share());
      node.entries()
          .forEach(
              (waiting, chance) ->
                  chances.put(chance.with(waiting).whole(0, FlowRun.MAX_ENTITIES), chance.share()));
    }
    return new Balking(chances);
  }

  private static void requireCoherent(StationSpec spec, Node node) {
    Rules rules = spec.rules();
    Map<Phase, ByClass<Timing>> phases = spec.timings();
    if (rules.kit() != null && (phases.containsKey(Phase.PATIENCE) || spec.balking() != null)) {
      throw node.get("assemble", "")
          .fault("parts cannot abandon or balk; remove patience and balk here");
    }
    node.find("abandon_to")
        .ifPresent(
            keys ->
                phases
                    .getOrDefault(Phase.PATIENCE, new ByClass<>(null, Map.of()))
                    .values()
                    .forEach(patience -> TimingKeys.aboveZero(patience, keys)));
    List<Phase> pauses = Stream.of(Phase.SETUP, Phase.WRAP_UP).filter(phases::containsKey).toList();
    boolean learned =
        pauses.stream()
            .anyMatch(
                phase ->
                    requireNonNull(phases.get(phase)).values().anyMatch(Learned.class::isInstance));
    if (learned
        && (pauses.size() > 1
            || rules.pool() >= 0
            || rules.batch() != null
            || rules.kit() != null)) {
      throw node.fault(
          "a set-up or wrap-up is learned from the pause before a start, which here has other"
              + " causes too (the other of the two, a pool, a batch or a kit); give it a"
              + " distribution");
    }
  }
}
