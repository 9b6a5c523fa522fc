package dev.gemel.connectors.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Constant;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Rules;
import dev.gemel.twin.model.Balking;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.PoolSpec;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamsSpec;
import dev.gemel.twin.model.Timing;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a station's random inputs and routes. */
final class StationKeys {
  private static final List<Phase> BY_CLASS =
      Stream.of(Phase.values()).filter(Phase::isByClass).toList();
  private static final List<String> OF_A_CLASS =
      Stream.concat(BY_CLASS.stream().map(StationSpec::key), Stream.of("to")).toList();
  private static final List<String> KEYS =
      Stream.of(
              List.of("servers", "teams"),
              OF_A_CLASS,
              List.of("balk", "classes", "learn_by", "redial", "return"),
              MachineKeys.KEYS,
              RuleKeys.KEYS,
              SharingKeys.KEYS)
          .flatMap(List::stream)
          .toList();

  private final List<String> stations;
  private final List<SourceSpec> sources;
  private final List<String> classes;
  private final TimingKeys timings;
  private final CovariateKeys covariates;
  private final RuleKeys rules;

  StationKeys(
      CovariateKeys covariates,
      List<SourceSpec> sources,
      List<PoolSpec> pools,
      TimingKeys timings) {
    this.covariates = covariates;
    stations = covariates.stations();
    this.sources = sources;
    this.timings = timings;
    classes = sources.stream().map(SourceSpec::name).toList();
    rules =
        new RuleKeys(
            classes,
            pools.stream().map(PoolSpec::name).toList(),
            new RoutingKeys(covariates, true));
  }

  StationSpec station(String name, Node node) {
    node.allowing(KEYS);
    TeamsSpec teams = node.find("teams").map(new TeamKeys(classes)::teams).orElse(null);
    Servers servers = servers(node, teams);
    CovariateKeys here = covariates.withTeams(teams == null ? List.of() : teams.names());
    TermKeys terms = new TermKeys(timings, here);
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
    MachineKeys machines = new MachineKeys(node);
    BY_CLASS.forEach(
        phase ->
            phase(
                    phase,
                    terms,
                    node,
                    own,
                    phase == Phase.SERVICE ? machines::withoutSignals : keys -> keys)
                .ifPresent(found -> phases.put(phase, found)));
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
    machines.addPhases(phases, terms, servers);
    Rules.Builder built = rules.rules(node);
    new SharingKeys(classes, covariates).read(node, built);
    Map<FollowUp.Kind, FollowUp> followUps = new EnumMap<>(FollowUp.Kind.class);
    Stream.of(FollowUp.Kind.REDIAL, FollowUp.Kind.RETURN)
        .forEach(
            kind ->
                node.find(kind.key)
                    .ifPresent(
                        keys -> followUps.put(kind, FollowUpKeys.retrial(keys, kind, covariates))));
    StationSpec spec =
        new StationSpec(
            name,
            servers,
            phases,
            to(stations.indexOf(name), node, own, new RoutingKeys(here, true)),
            built.build(),
            node.find("balk").map(StationKeys::balking).orElse(null),
            node.find("learn_by")
                .map(by -> by.choice(Map.of("class", true, "station", false)))
                .orElse(true),
            teams,
            followUps,
            machines.machines(classes, servers));
    SharingKeys.requireCompatible(spec, node);
    requireCoherent(spec, node);
    return spec;
  }

  private static Servers servers(Node node, @Nullable TeamsSpec teams) {
    if (teams == null || teams.given().isEmpty()) {
      return teams != null && !node.has("servers")
          ? Learned.FREELY
          : ServerKeys.servers(node.get("servers", "1"));
    } else if (node.has("servers")) {
      throw node.get("servers", "")
          .fault(
              "its teams have the servers; change those, like "
                  + node.pathTo("teams." + teams.names().get(0) + ".servers")
                  + ", or remove 'teams'");
    }
    return TeamKeys.total(teams);
  }

  /** A class may have just a factor on what its station learns. */
  private static Optional<ByClass<Timing>> phase(
      Phase phase,
      TermKeys terms,
      Node node,
      Map<Integer, Node> classNodes,
      UnaryOperator<Node> bare) {
    String key = StationSpec.key(phase);
    Timing usual = node.find(key).map(keys -> terms.timing(bare.apply(keys), phase)).orElse(null);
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
                                ? learn.with(value.get("factor", "").positive(), learn.terms())
                                : terms.timing(value, phase))));
    return usual == null && own.isEmpty()
        ? Optional.empty()
        : Optional.of(new ByClass<>(usual, own));
  }

  /** A class with a route list goes wherever that list goes from here. */
  private ByClass<Routing> to(
      int index, Node node, Map<Integer, Node> classNodes, RoutingKeys routes) {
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
    if (node.has("return") && spec.to().anyMatch(routing -> !routing.equals(Routing.EXIT))) {
      throw node.get("return", "")
          .fault(
              "entities return only to a station from which all leave the system; route them back"
                  + " with 'to' and 'transport' instead");
    }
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
            || rules.kit() != null
            || rules.units() != null
            || (spec.teams() != null
                && (phases.containsKey(Phase.SETUP) || rules.concurrency().size() > 1)))) {
      throw node.fault(
          "a set-up or wrap-up is learned from the pause before a start, which here has other"
              + " causes too (the other of the two, a pool, a batch, a kit, units or teams); give"
              + " it a distribution");
    }
  }
}
