package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Sources and stations with all their inputs fixed. Immutable, so that runs can share it. */
public record FlowNetwork(
    List<Source> sources,
    List<Station> stations,
    List<Pool> pools,
    @Internal @Nullable NetworkPolicy policy) {
  @Internal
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

  public FlowNetwork(List<Source> sources, List<Station> stations, List<Pool> pools) {
    this(sources, stations, pools, null);
  }

  public FlowNetwork(List<Source> sources, List<Station> stations) {
    this(sources, stations, List.of());
  }

  /** The same with other servers at some stations, by their indexes. */
  public FlowNetwork withServers(Map<Integer, Schedule> servers) {
    List<Station> changed = new ArrayList<>(stations);
    servers.forEach(
        (place, schedule) -> changed.set(place, stations.get(place).withServers(schedule)));
    return new FlowNetwork(
        sources,
        changed,
        pools,
        policy == null ? null : policy.map(each -> each.withServers(servers)));
  }

  /** The same with other servers in one team of a station. */
  @Internal
  public FlowNetwork withServers(int place, int team, Schedule servers) {
    Teams teams = requireNonNull(stations.get(place).teams());
    List<Team> others = new ArrayList<>(teams.teams());
    Team old = others.get(team);
    others.set(team, new Team(old.name(), servers, old.skills(), old.longestWait()));
    List<Station> changed = new ArrayList<>(stations);
    changed.set(place, stations.get(place).withTeams(new Teams(others, List.of())));
    return new FlowNetwork(
        sources,
        changed,
        pools,
        policy == null ? null : policy.map(each -> each.withServers(place, team, servers)));
  }

  /** Whether runs must keep each entity's attributes and history. */
  boolean readsEntities() {
    for (int rule = 0; policy != null && rule < policy.size(); rule++) {
      if (policy.under(1 << rule).readsEntities()) {
        return true;
      }
    }
    for (Source source : sources) {
      if (source.attributes() != null || source.to().chooser != null) {
        return true;
      }
    }
    for (Station station : stations) {
      if (station.readsEntities()) {
        return true;
      }
    }
    return false;
  }

  /** The same with every gap and duration from a changed distribution. */
  public FlowNetwork withDistributions(UnaryOperator<Distribution> change) {
    List<Station> changed = new ArrayList<>(stations);
    changed.replaceAll(station -> station.withDistributions(change));
    return new FlowNetwork(
        sources.stream().map(source -> source.withGaps(change)).toList(),
        changed,
        pools,
        policy == null ? null : policy.map(each -> each.withDistributions(change)));
  }
}
