package dev.gemel.connectors.internal.view;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Routes;
import dev.gemel.des.flow.TrafficEquations;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.Model;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** A drawing of the flows that a twin expects over the next week, without the negligible ones. */
public final class NetworkView {
  private static final double WEEK = 7 * 86_400;
  private static final int MAX_STATIONS = 120;
  private static final int MAX_SOURCES = 4;

  /**
   * A link is drawn from this share of the largest on, or if it is a station's main way in or out.
   */
  private static final double NEGLIGIBLE = 0.03;

  private static final double LINKS_FOR_A_STATION = 1.5;
  private static final double CHARACTER_WIDTH = 8.5;

  private final Model model;
  private final ObjectNode json = ResultJson.object();
  private final LayeredLayout layout = new LayeredLayout();

  private NetworkView(Model model) {
    this.model = model;
  }

  public static ObjectNode of(Snapshot snapshot) {
    NetworkView view = new NetworkView(snapshot.model());
    view.json.putArray("nodes");
    view.json.putArray("links");
    if (snapshot.model().program() == null) {
      view.draw(snapshot.estimate(WEEK));
    }
    return view.json;
  }

  private void draw(FlowNetwork network) {
    Map<TrafficEquations.Link, Double> all = new LinkedHashMap<>();
    new TrafficEquations(network, WEEK)
        .links()
        .forEach(
            (link, flow) -> {
              int from = link.from() < 0 && model.sources().size() > MAX_SOURCES ? -1 : link.from();
              if (flow > 0 && Double.isFinite(flow) && (from < 0 || from != link.to())) {
                all.merge(new TrafficEquations.Link(from, link.to()), flow, Double::sum);
              }
            });
    Map<Integer, ObjectNode> nodes = new HashMap<>();
    for (int station : busiest(all)) {
      nodes.put(
          station,
          node("station", model.stations().get(station).name())
              .put("servers", network.stations().get(station).servers().mean(1)));
    }
    all.keySet()
        .removeIf(
            link ->
                (link.from() >= 0 && !nodes.containsKey(link.from()))
                    || (link.to() >= 0 && !nodes.containsKey(link.to())));
    List<TrafficEquations.Link> shown = main(all, nodes.size());
    double largest = all.values().stream().mapToDouble(flow -> flow).max().orElse(1);
    ObjectNode exit =
        shown.stream().anyMatch(link -> link.to() == Routes.EXIT) ? node("exit", "out") : json;
    for (TrafficEquations.Link link : shown) {
      ObjectNode from =
          nodes.computeIfAbsent(
              link.from(),
              index ->
                  node(
                      "source",
                      model.sources().size() > MAX_SOURCES
                          ? "in"
                          : model.sources().get(-1 - index).name()));
      ObjectNode to = link.to() == Routes.EXIT ? exit : requireNonNull(nodes.get(link.to()));
      double flow = requireNonNull(all.get(link));
      ObjectNode drawn =
          json.withArrayProperty("links")
              .addObject()
              .put("from", from.path("name").asText())
              .put("to", to.path("name").asText())
              .put("per_hour", 3600 * flow);
      layout.addEdge(drawn, from, to, (int) Math.round(10 * flow / largest));
    }
    json.put("hidden_links", all.size() - shown.size())
        .put("hidden_stations", Math.max(0, model.stations().size() - MAX_STATIONS));
    layout.placeIn(json);
  }

  /** In the model's order, so that the drawing stays as it is while the flows change a little. */
  private List<Integer> busiest(Map<TrafficEquations.Link, Double> links) {
    double[] inflow = new double[model.stations().size()];
    links.forEach(
        (link, flow) -> {
          if (link.to() >= 0) {
            inflow[link.to()] += flow;
          }
        });
    return IntStream.range(0, inflow.length)
        .boxed()
        .sorted(Comparator.comparingDouble(station -> -inflow[station]))
        .limit(MAX_STATIONS)
        .sorted()
        .toList();
  }

  private static List<TrafficEquations.Link> main(
      Map<TrafficEquations.Link, Double> all, int stations) {
    List<Map.Entry<TrafficEquations.Link, Double>> ranked =
        all.entrySet().stream()
            .sorted(Map.Entry.<TrafficEquations.Link, Double>comparingByValue().reversed())
            .toList();
    Set<Integer> left = new HashSet<>();
    Set<Integer> entered = new HashSet<>();
    Set<TrafficEquations.Link> kept = new HashSet<>();
    for (Map.Entry<TrafficEquations.Link, Double> each : ranked) {
      boolean firstOut = left.add(each.getKey().from());
      boolean firstIn = entered.add(each.getKey().to());
      if (firstOut
          || firstIn
          || (each.getValue() >= NEGLIGIBLE * ranked.get(0).getValue()
              && kept.size() < 6 + LINKS_FOR_A_STATION * stations)) {
        kept.add(each.getKey());
      }
    }
    return all.keySet().stream().filter(kept::contains).toList();
  }

  private ObjectNode node(String kind, String name) {
    ObjectNode node =
        json.withArrayProperty("nodes").addObject().put("kind", kind).put("name", name);
    boolean station = kind.equals("station");
    layout.addNode(
        node,
        Math.max(station ? 164 : 44, Math.ceil(20 + CHARACTER_WIDTH * name.length())),
        station ? 58 : 30);
    return node;
  }
}
