package dev.gemel.des.internal.entity;

import java.util.List;
import java.util.Map;

/**
 * What is known of an entity besides its place and its class.
 *
 * @param attributes NaN where they are not known
 * @param visits by station, how often it has come there
 * @param team of its server, or -1
 * @param server its server's number within that team, or -1
 * @param speed the mean speed of its service so far; NaN for its team's
 */
public record EntityDetails(
    List<Double> attributes,
    Map<Integer, Integer> visits,
    int queueMet,
    int team,
    int server,
    double speed) {
  public static final EntityDetails NONE = of(List.of());

  /** Of an entity that has been nowhere yet. */
  public static EntityDetails of(List<Double> attributes) {
    return new EntityDetails(attributes, Map.of(), 0, -1, -1, Double.NaN);
  }
}
