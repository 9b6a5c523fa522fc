package dev.gemel.twin.model;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A class of entities.
 *
 * @param arrivals the gaps between them, or between their batches
 * @param priority higher goes first
 * @param batch how many come at once, given or learned; null for one
 * @param plan the stations that each visits in turn, or none
 */
public record SourceSpec(
    String name,
    Timing arrivals,
    int priority,
    Routing to,
    @Nullable Timing batch,
    List<Integer> plan) {
  public SourceSpec(String name, Timing arrivals, int priority, Routing to) {
    this(name, arrivals, priority, to, null, List.of());
  }
}
