package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.FlowRun;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Outages;
import dev.gemel.twin.model.Routing;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.SourceSpec;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Suggestion;
import dev.gemel.twin.model.Timing;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Reads the top of a model file, its sources and its stations. */
final class ModelKeys {
  private static final int MOST_STATIONS = 1000;
  private static final int MOST_SOURCES = 100;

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
    top.allowing(List.of("version", "name", "zone", "sources", "stations", "events"));
    top.get("version", "1");
    Node name = top.get("name", "shop");
    if (!name.text().matches("[A-Za-z0-9][A-Za-z0-9_.-]{0,99}")) {
      throw name.fault(
          quote(name.text())
              + " cannot name a topic and a URL; use up to 100 of a-z, A-Z, 0-9, '_', '.' and '-'");
    }
    Map<String, Node> stationNodes =
        named(top.get("stations", "{desk: {servers: 1, service: learn}}"), MOST_STATIONS);
    Map<String, Node> sourceNodes =
        named(top.get("sources", "{customers: {arrivals: learn, to: desk}}"), MOST_SOURCES);
    List<String> names = List.copyOf(stationNodes.keySet());
    List<SourceSpec> sources = new ArrayList<>();
    sourceNodes.forEach((key, node) -> sources.add(source(key, node, names, timings)));
    List<StationSpec> stations = new ArrayList<>();
    stationNodes.forEach((key, node) -> stations.add(station(key, node, names, timings)));
    for (SourceSpec source : sources) {
      int twin = names.indexOf(source.name());
      if (twin >= 0 && source.to().isLearned() && stations.get(twin).to().isLearned()) {
        throw requireNonNull(sourceNodes.get(source.name()))
            .fault("a station has this name too, and both learn their routes; rename one");
      }
    }
    requireExits(stations, List.copyOf(stationNodes.values()));
    return new Model(
        name.text(),
        top.find("zone").map(ModelKeys::zone).orElse(ZoneOffset.UTC),
        sources,
        stations,
        top.find("events").map(ModelKeys::feed).orElse(Feed.USUAL));
  }

  private static Map<String, Node> named(Node node, int most) {
    if (node.entries().isEmpty() || node.entries().size() > most) {
      throw node.fault(
          "there must be from 1 to " + most + ", each under its name on an indented line");
    }
    node.entries()
        .forEach(
            (name, value) -> {
              if (name.equals("exit")
                  || name.equals("learn")
                  || !name.matches("[^\\p{Cc}]{1,100}")) {
                throw node.fault(
                    quote(name)
                        + " cannot be a name; use up to 100 printable characters, other than 'exit'"
                        + " and 'learn'");
              }
            });
    return node.entries();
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
    node.allowing(List.of("lateness", "resolution", "expire_after", "transfer_within"));
    return new Feed(
        node.find("lateness").map(Node::seconds).orElse(Feed.USUAL.lateness()),
        node.find("resolution").map(Node::positiveSeconds).orElse(null),
        node.find("expire_after").map(Node::positiveSeconds).orElse(null),
        node.find("transfer_within").map(Node::seconds).orElse(Feed.USUAL.transferWithin()));
  }

  private static SourceSpec source(
      String name, Node node, List<String> stations, TimingKeys timings) {
    node.allowing(List.of("arrivals", "priority", "to"));
    Node arrivals = node.get("arrivals", "learn");
    return new SourceSpec(
        name,
        aboveZero(timings.timing(arrivals), arrivals),
        node.find("priority").map(priority -> priority.whole(-1_000_000, 1_000_000)).orElse(0),
        stations.size() == 1 && !node.has("to")
            ? Routing.to(0)
            : new RoutingKeys(stations, false).routing(node.get("to", stations.get(0))));
  }

  private static StationSpec station(
      String name, Node node, List<String> stations, TimingKeys timings) {
    node.allowing(List.of("servers", "service", "patience", "queue_limit", "breakdowns", "to"));
    Servers servers = ServerKeys.servers(node.get("servers", "1"));
    return new StationSpec(
        name,
        servers,
        timings.timing(node.get("service", "learn")),
        node.find("patience").map(timings::timing).orElse(null),
        node.find("queue_limit")
            .filter(limit -> !limit.is("unlimited"))
            .map(limit -> limit.whole(0, FlowRun.MAX_ENTITIES))
            .orElse(Station.UNLIMITED),
        node.find("breakdowns").map(keys -> breakdowns(keys, servers, timings)).orElse(null),
        node.find("to").map(new RoutingKeys(stations, true)::routing).orElse(Routing.EXIT));
  }

  private static Outages breakdowns(Node node, Servers servers, TimingKeys timings) {
    node.allowing(List.of("up", "repair"));
    if (!(servers instanceof Servers.Fixed fixed) || fixed.count() == Station.UNLIMITED) {
      throw node.fault("only a fixed number of servers can break down; give servers a number");
    }
    Node up = node.get("up", "{exponential: {mean: 4h}}");
    return new Outages(
        aboveZero(timings.known(up), up), timings.known(node.get("repair", "{constant: 15m}")));
  }

  private static <T extends Timing> T aboveZero(T timing, Node node) {
    if (timing instanceof Timing.Known known && known.distribution().logSurvival(1e-10) < -7) {
      throw node.fault("gaps of 0 would never let time pass; write a duration above 0");
    }
    return timing;
  }

  private static void requireExits(List<StationSpec> stations, List<Node> nodes) {
    Set<Integer> leadOut = new HashSet<>(Set.of(Routes.EXIT));
    for (Deque<Integer> found = new ArrayDeque<>(leadOut); !found.isEmpty(); ) {
      int target = found.remove();
      IntStream.range(0, stations.size())
          .filter(i -> !leadOut.contains(i) && stations.get(i).to().reaches(target))
          .boxed()
          .toList()
          .forEach(
              i -> {
                leadOut.add(i);
                found.add(i);
              });
    }
    for (int i = 0; i < stations.size(); i++) {
      if (!leadOut.contains(i)) {
        throw nodes
            .get(i)
            .get("to", "exit")
            .fault(
                "no route from here ever reaches the exit; give exit a share, here or further on");
      }
    }
  }
}
