package dev.gemel.twin.model;

import dev.gemel.des.flow.Station;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Servers that share a queue. Without patience nobody abandons it. */
public record StationSpec(
    String name,
    Servers servers,
    Timing service,
    @Nullable Timing patience,
    int queueLimit,
    @Nullable Outages breakdowns,
    Routing to) {

  /** A station with no queue limit and no breakdowns. */
  public StationSpec(
      String name, Servers servers, Timing service, @Nullable Timing patience, Routing to) {
    this(name, servers, service, patience, Station.UNLIMITED, null, to);
  }

  Stream<Timing> timings() {
    return Stream.concat(
        Stream.concat(Stream.of(service), Stream.ofNullable(patience)),
        Stream.ofNullable(breakdowns)
            .flatMap(outages -> Stream.of(outages.up(), outages.repair())));
  }
}
