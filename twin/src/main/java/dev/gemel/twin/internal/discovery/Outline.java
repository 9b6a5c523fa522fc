package dev.gemel.twin.internal.discovery;

import dev.gemel.twin.model.Servers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The structure that a log shows, with the reasons for it in words. Times are seconds.
 *
 * @param pools the size of each, by name
 * @param longestStay the longest wait or service to allow for
 * @param attributes by name, whether each is a number or a category
 */
public record Outline(
    List<SourceOutline> sources,
    List<StationOutline> stations,
    Map<String, Integer> pools,
    double longestStay,
    double longestTransfer,
    Map<String, String> attributes) {

  Outline changing(UnaryOperator<StationOutline> change) {
    return new Outline(
        sources,
        stations.stream().map(change).toList(),
        pools,
        longestStay,
        longestTransfer,
        attributes);
  }

  /** With these attributes too. One that it has keeps its kind. */
  Outline with(Map<String, String> more) {
    Map<String, String> all = new LinkedHashMap<>(attributes);
    more.forEach(all::putIfAbsent);
    return new Outline(sources, stations, pools, longestStay, longestTransfer, all);
  }

  Outline withoutPriorities() {
    return new Outline(
        sources.stream()
            .map(each -> new SourceOutline(each.name, each.count, each.batches, 0, each.to))
            .toList(),
        stations,
        pools,
        longestStay,
        longestTransfer,
        attributes);
  }

  /** How many went to a station, or to the exit if that is null. */
  public record FlowCount(@Nullable String station, long count) {}

  /** A class. Its name is empty if the log has none. Flows are the largest first. */
  public record SourceOutline(
      String name, long count, boolean batches, int priority, List<FlowCount> to) {}

  /** A value for a key of the model file. */
  public record KeyValue(String text, String reason) {}

  /**
   * {@code keys} are those beyond its servers and its routes, which {@code to} among them
   * overrules.
   */
  public record StationOutline(
      String name,
      long visits,
      Servers servers,
      String reason,
      Map<String, KeyValue> keys,
      List<FlowCount> to) {
    StationOutline with(Servers others, String why) {
      return new StationOutline(name, visits, others, why, keys, to);
    }

    StationOutline with(String key, String text, String why) {
      Map<String, KeyValue> more = new LinkedHashMap<>(keys);
      more.put(key, new KeyValue(text, why));
      return new StationOutline(name, visits, servers, reason, more, to);
    }
  }
}
