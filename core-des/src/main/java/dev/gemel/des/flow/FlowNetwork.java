package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import java.util.List;

/** Sources and stations with all their inputs fixed. Immutable, so that runs can share it. */
public record FlowNetwork(List<Source> sources, List<Station> stations, List<Pool> pools) {
  public FlowNetwork {
    sources = List.copyOf(sources);
    stations = List.copyOf(stations);
    pools = List.copyOf(pools);
    int size = stations.size();
    for (Source source : sources) {
      source.to().requireWithin(size, source.name());
      source.plan().forEach(step -> Routes.to(step).requireWithin(size, source.name()));
    }
    for (Station station : stations) {
      requireNonNull(station.to().usual(), "a station needs its usual routes")
          .requireWithin(size, station.name());
      station.to().own().values().forEach(routes -> routes.requireWithin(size, station.name()));
      if (station.rules().pool() >= pools.size()) {
        throw new IllegalArgumentException(station.name() + " needs a pool that is not there");
      }
    }
  }

  public FlowNetwork(List<Source> sources, List<Station> stations) {
    this(sources, stations, List.of());
  }
}
