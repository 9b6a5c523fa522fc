package dev.gemel.twin.internal.discovery;

import dev.gemel.twin.model.Servers;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The structure that a log shows, with the reasons for it in words. Times are seconds.
 *
 * @param pools the size of each, by name
 */
public record Outline(
    List<SourceOutline> sources,
    List<StationOutline> stations,
    Map<String, Integer> pools,
    double longestStay,
    double longestTransfer) {
  /** How many went to a station, or to the exit if that is null. */
  public record FlowCount(@Nullable String station, long count) {}

  /** A class. Its name is empty if the log has none. Flows are the largest first. */
  public record SourceOutline(
      String name, long count, boolean batches, int priority, List<FlowCount> to) {}

  /** A value for a key of the model file. */
  public record KeyValue(String text, String reason) {}

  /** {@code keys} are those beyond its servers and its routes. */
  public record StationOutline(
      String name,
      long visits,
      Servers servers,
      String reason,
      Map<String, KeyValue> keys,
      List<FlowCount> to) {}
}
