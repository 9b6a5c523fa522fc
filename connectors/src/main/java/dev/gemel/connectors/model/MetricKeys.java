package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.internal.metric.MachineMetric;
import dev.gemel.twin.internal.metric.Metrics;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Model;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads {@code metrics}: those that are measured only on request. */
final class MetricKeys {
  private static final int MAX_LISTED = 3000;

  private MetricKeys() {}

  /** Those that the file lists, and those that its alerts name. */
  static List<String> listed(Node top, Model model) {
    List<Node> items = top.find("metrics").map(Node::items).orElse(List.of());
    if (items.size() > MAX_LISTED) {
      throw top.get("metrics", "").fault("the limit is " + MAX_LISTED + "; list fewer");
    }
    for (Node item : items) {
      if (!Metrics.isOnRequest(item.text(), model)
          && !Forecast.metricNames(model).contains(item.text())) {
        throw item.fault(unknown(item.text(), model));
      }
    }
    Stream<String> alerted =
        top.find("alerts").stream()
            .flatMap(alerts -> alerts.entries().values().stream())
            .flatMap(rule -> rule.find("when").stream())
            .flatMap(when -> Stream.ofNullable(when.scalar()))
            .map(Conditions::metricOf);
    return Stream.concat(items.stream().map(Node::text), alerted)
        .filter(name -> Metrics.isOnRequest(name, model))
        .distinct()
        .toList();
  }

  /** The tree with these listed too. */
  static Node with(Node top, List<String> names) {
    Map<String, Node> items = new LinkedHashMap<>();
    for (String name : names) {
      items.put("[" + (items.size() + 1) + "]", new Node(top.place(), "metrics", name, Map.of()));
    }
    Map<String, Node> entries = new LinkedHashMap<>(top.entries());
    entries.put("metrics", new Node(top.place(), "metrics", null, items));
    return new Node(top.place(), top.path(), null, entries);
  }

  static String unknown(String name, Model model) {
    String station = model.stations().get(0).name();
    return "unknown metric "
        + quote(name)
        + "; "
        + (name.matches(".*\\bp\\d.*")
            ? "write a percentile from 0 to 100, like "
                + station
                + ".p99.9_wait or system.p95_time_in_system"
            : name.matches(".*\\.(oee|performance)")
                    && model.stationNames().contains(name.substring(0, name.lastIndexOf('.')))
                ? "it needs the station's ideal cycle, like ideal_cycle: 40s"
                : Suggestion.of(
                    name,
                    Stream.of(
                            Forecast.metricNames(model).stream(),
                            EntityMetric.usual(model).stream(),
                            MachineMetric.possible(model).map(MachineMetric::name))
                        .flatMap(names -> names)
                        .distinct()
                        .toList()));
  }
}
