package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Units;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Policy;
import dev.gemel.twin.model.PoolSpec;
import dev.gemel.twin.model.ReportedState;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StateMap;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the top of a model file. */
final class ModelKeys {
  static final List<String> KEYS =
      List.of(
          "version",
          "name",
          "zone",
          "holidays",
          "attributes",
          "metrics",
          "sources",
          "stations",
          "pools",
          "rules",
          "events",
          "log",
          "sites",
          "forecasts",
          "alerts");

  static final int MAX_STATIONS = 1000;
  private static final int MAX_SOURCES = 100;

  private ModelKeys() {}

  static Model model(Node top, TimingKeys timings) {
    if (top.scalar() != null) {
      throw top.fault(
          "this is not a model, which begins like 'version: 1'; on the command line the model comes"
              + " before the logs");
    }
    Node version = top.find("version").orElse(null);
    if (version != null && !version.is("1")) {
      throw version.fault(
          "this Gemel reads version 1, not "
              + quote(version.text())
              + "; write version: 1, or use a newer Gemel");
    }
    top.allowing(KEYS);
    top.get("version", "1");
    Node name = top.get("name", "shop");
    if (!name.text().matches("[A-Za-z0-9][A-Za-z0-9_.-]{0,99}")) {
      throw name.fault(
          quote(name.text())
              + " cannot name a topic and a URL; use up to 100 of a-z, A-Z, 0-9, '_', '.' and '-'");
    }
    Map<String, Node> stationNodes =
        named(top.get("stations", "{desk: {servers: 1, service: learn}}"), MAX_STATIONS);
    Map<String, Node> sourceNodes =
        named(top.get("sources", "{customers: {arrivals: learn, to: desk}}"), MAX_SOURCES);
    List<String> names = List.copyOf(stationNodes.keySet());
    List<PoolSpec> pools = new ArrayList<>();
    top.find("pools")
        .ifPresent(
            keys ->
                named(keys, MAX_STATIONS)
                    .forEach(
                        (key, node) -> pools.add(new PoolSpec(key, ServerKeys.planned(node)))));
    ZoneId zone = top.find("zone").map(ModelKeys::zone).orElse(ZoneOffset.UTC);
    CovariateKeys covariates =
        new CovariateKeys(
            top.find("attributes").map(AttributeKeys::declared).orElse(List.of()),
            names,
            List.of());
    List<SourceSpec> sources = new ArrayList<>();
    sourceNodes.forEach(
        (key, node) -> sources.add(SourceKeys.source(key, node, covariates, timings, zone)));
    StationKeys reader = new StationKeys(covariates, sources, pools, timings);
    List<StationSpec> stations = new ArrayList<>();
    stationNodes.forEach((key, node) -> stations.add(reader.station(key, node)));
    Model model =
        new Model(
            name.text(),
            zone,
            sources,
            stations,
            pools,
            top.find("events").map(ModelKeys::feed).orElse(Feed.USUAL),
            covariates.attributes(),
            List.of(),
            CalendarKeys.holidays(top),
            Policy.NONE,
            null);
    for (int source = 0; source < sources.size(); source++) {
      int twin = names.indexOf(sources.get(source).name());
      if (twin >= 0
          && sources.get(source).to().isLearned()
          && stations.get(twin).to(-1).isLearned()) {
        throw requireNonNull(sourceNodes.get(names.get(twin)))
            .fault("a station has this name too, and both learn their routes; rename one");
      }
      requireWayThrough(model, source, List.copyOf(stationNodes.values()));
      requireLimit(model, source, List.copyOf(stationNodes.values()));
    }
    Model ruled = model.with(PolicyKeys.policy(top, model, changed -> model(changed, timings)));
    return ruled.measuring(MetricKeys.listed(top, ruled));
  }

  static Map<String, Node> named(Node node, int most) {
    if (node.entries().isEmpty() || node.entries().size() > most) {
      throw node.fault(
          "there must be from 1 to " + most + ", each under its name on an indented line");
    }
    node.entries().keySet().stream()
        .filter(name -> !isName(name))
        .findFirst()
        .ifPresent(
            name -> {
              throw node.fault(
                  quote(name)
                      + " cannot be a name; use up to 100 printable characters, other than 'exit'"
                      + " and 'learn'");
            });
    return node.entries();
  }

  static boolean isName(String name) {
    return !name.equals("exit") && !name.equals("learn") && name.matches("[^\\p{Cc}]{1,100}");
  }

  private static ZoneId zone(Node node) {
    try {
      return ZoneId.of(node.text()).normalized();
    } catch (DateTimeException e) {
      String suggestion = Suggestion.of(node.text(), new TreeSet<>(ZoneId.getAvailableZoneIds()));
      throw node.fault(
          "unknown zone "
              + quote(node.text())
              + "; "
              + (suggestion.endsWith("?") ? suggestion : "write one like Europe/Madrid or UTC"));
    }
  }

  private static Feed feed(Node node) {
    node.allowing(
        List.of(
            "lateness",
            "resolution",
            "expire_after",
            "transfer_within",
            "counters",
            "logged",
            "states",
            "idle_after",
            "stale_after"));
    return new Feed(
        node.find("lateness").map(Node::seconds).orElse(Feed.USUAL.lateness()),
        node.find("resolution").map(Node::positiveSeconds).orElse(null),
        node.find("expire_after").map(Node::positiveSeconds).orElse(null),
        node.find("transfer_within").map(Node::seconds).orElse(Feed.USUAL.transferWithin()),
        node.find("counters")
            .map(kind -> kind.choice(new TreeMap<>(Map.of("since_last", false, "running", true))))
            .orElse(false),
        node.find("logged")
            .map(kind -> kind.choice(Map.of("all", false, "arrivals", true)))
            .orElse(false),
        node.find("states").map(ModelKeys::states).orElse(StateMap.USUAL));
  }

  /**
   * A standard's name, or a site's own words, perhaps on top of the standard under {@code like}.
   */
  private static StateMap states(Node node) {
    Map<String, StateMap> standards =
        Map.of("packml", StateMap.PACKML, "mtconnect", StateMap.MTCONNECT);
    if (node.scalar() != null) {
      return node.choice(standards);
    }
    Map<String, ReportedState> meanings =
        Stream.of(ReportedState.values())
            .collect(Collectors.toMap(ReportedState::label, state -> state));
    StateMap map = node.find("like").map(name -> name.choice(standards)).orElse(StateMap.USUAL);
    for (Map.Entry<String, Node> word : node.without(List.of("like")).entries().entrySet()) {
      map = map.with(word.getKey(), word.getValue().choice(meanings));
    }
    return map;
  }

  /** The first station of an unlimited source must bound what it releases. */
  private static void requireLimit(Model model, int source, List<Node> nodes) {
    if (model.sources().get(source).unlimited()) {
      int first = model.sources().get(source).to().targets().get(0);
      StationSpec station = model.stations().get(first);
      if (station.isUnlimited()
          || (station.timing(Phase.SERVICE, source) instanceof Timing.Known known
              && known.distribution().logSurvival(1e-6) < -7)) {
        throw nodes
            .get(first)
            .fault(
                "unlimited arrivals would never let time pass here; give it a number of servers,"
                    + " and a service above 0");
      }
    }
  }

  /** Wherever a class can come, it must be served, and be able to leave in the end. */
  private static void requireWayThrough(Model model, int source, List<Node> nodes) {
    int[] visited = model.visitedBy(source).stream().toArray();
    Map<Integer, List<Integer>> feeders = new HashMap<>();
    Arrays.stream(visited)
        .forEach(
            i ->
                wayOut(model.stations().get(i).to(source))
                    .forEach(
                        target ->
                            feeders.computeIfAbsent(target, key -> new ArrayList<>()).add(i)));
    Set<Integer> leadOut = new HashSet<>();
    for (Deque<Integer> found = new ArrayDeque<>(List.of(Routes.EXIT)); !found.isEmpty(); ) {
      feeders.getOrDefault(found.remove(), List.of()).stream()
          .filter(leadOut::add)
          .forEach(found::add);
    }
    String who =
        model.sources().size() > 1 ? " for " + quote(model.sources().get(source).name()) : "";
    for (int i : visited) {
      if (model.stations().get(i).timing(Phase.SERVICE, source) == null) {
        throw nodes
            .get(i)
            .fault(
                "there is no 'service'"
                    + who
                    + "; add it here or under classes, like service: learn");
      }
      requireServers(model, source, model.stations().get(i), nodes.get(i));
      if (!leadOut.contains(i)) {
        throw nodes
            .get(i)
            .find("to")
            .orElse(nodes.get(i))
            .fault(
                "no route from here ever reaches the exit"
                    + who
                    + "; give exit a share, here or further on");
      }
    }
  }

  /** Where the exit is a target, no other matters. */
  private static List<Integer> wayOut(Routing routing) {
    return routing.reaches(Routes.EXIT) ? List.of(Routes.EXIT) : routing.reached();
  }

  private static void requireServers(Model model, int source, StationSpec station, Node node) {
    SourceSpec own = model.sources().get(source);
    if (!station.givenTeams().isEmpty()
        && station.givenTeams().stream().allMatch(team -> team.skill(source).isEmpty())) {
      throw node.get("teams", "")
          .fault(
              "no team serves "
                  + quote(own.name())
                  + ", whose entities come here; add it to the 'serves' of a team");
    }
    Units units = station.rules().units();
    Distribution sizes =
        units == null ? null : own.attributes().distributions().get(units.attribute());
    if (sizes != null
        && station.servers() instanceof Servers.Planned planned
        && Double.isFinite(sizes.max())
        && sizes.max() > (double) planned.most() + Math.max(0, station.rules().added())) {
      throw node.get("units", "")
          .fault(
              "an entity of "
                  + quote(own.name())
                  + " would hold up to "
                  + DurationText.figures(sizes.max())
                  + " servers, and there are at most "
                  + planned.most()
                  + "; lower its attribute, or raise 'servers'");
    }
  }
}
