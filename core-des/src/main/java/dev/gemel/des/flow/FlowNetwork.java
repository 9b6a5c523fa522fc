package dev.gemel.des.flow;

import java.util.Arrays;
import java.util.List;

/** Sources and stations with all their inputs fixed. Immutable, so that runs can share it. */
public record FlowNetwork(List<Source> sources, List<Station> stations) {
  private static final int MOST_VISITS = 10_000;

  public FlowNetwork {
    sources = List.copyOf(sources);
    stations = List.copyOf(stations);
    for (Source source : sources) {
      source.to().requireWithin(stations.size(), source.name());
    }
    for (Station station : stations) {
      station.to.requireWithin(stations.size(), station.name);
    }
  }

  /** About how many events a run up to {@code until} processes. */
  public double expectedEvents(double until) {
    double rate = 2 * Arrays.stream(flows(until)).sum();
    for (Station station : stations) {
      Breakdowns breakdowns = station.breakdowns;
      if (breakdowns != null) {
        rate +=
            2 * station.servers.value(0) / (breakdowns.up().mean() + breakdowns.repair().mean());
      }
    }
    return rate * until;
  }

  /** Each station's mean arrival rate up to {@code until}, if nobody is lost or abandons. */
  private double[] flows(double until) {
    double[] total = new double[stations.size()];
    double[] wave = new double[stations.size()];
    for (Source source : sources) {
      Arrivals arrivals = source.arrivals();
      source.to().spread(arrivals.rate().mean(until) / arrivals.gaps().mean(), wave);
    }
    // The traffic equations, summed one visit at a time until what is left is negligible.
    double inflow = Arrays.stream(wave).sum();
    for (int visit = 0; visit < MOST_VISITS && Arrays.stream(wave).sum() > 1e-9 * inflow; visit++) {
      double[] next = new double[wave.length];
      for (int i = 0; i < wave.length; i++) {
        total[i] += wave[i];
        stations.get(i).to.spread(wave[i], next);
      }
      wave = next;
    }
    // What still goes round dies out at the rate seen so far.
    double decay = Math.max(1e-18, Math.log(inflow / Arrays.stream(wave).sum()) / MOST_VISITS);
    for (int i = 0; i < total.length; i++) {
      total[i] += wave[i] > 1e-9 * inflow ? wave[i] / decay : 0;
    }
    return total;
  }

  /** Work offered over capacity at each station up to {@code until}. At 1 or more a queue grows. */
  public double[] loads(double until) {
    double[] loads = flows(until);
    for (int i = 0; i < loads.length; i++) {
      Station station = stations.get(i);
      double work = loads[i] * station.service.base().mean() * station.service.scale().mean(until);
      double up = station.breakdowns == null ? 1 : station.breakdowns.availability();
      loads[i] =
          work == 0
              ? 0
              : work / (up * station.servers.map(station.cover::serversAtFirst).mean(until));
    }
    return loads;
  }
}
