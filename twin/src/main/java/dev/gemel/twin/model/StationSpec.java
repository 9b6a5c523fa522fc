package dev.gemel.twin.model;

import dev.gemel.des.flow.Breakdowns;
import dev.gemel.des.flow.Station;
import org.jspecify.annotations.Nullable;

/** Servers that share a queue. Without patience nobody abandons it. */
public record StationSpec(
    String name,
    Servers servers,
    Timing service,
    @Nullable Timing patience,
    int queueLimit,
    @Nullable Breakdowns breakdowns,
    Routing to) {

  /** A station with no queue limit and no breakdowns. */
  public StationSpec(
      String name, Servers servers, Timing service, @Nullable Timing patience, Routing to) {
    this(name, servers, service, patience, Station.UNLIMITED, null, to);
  }
}
