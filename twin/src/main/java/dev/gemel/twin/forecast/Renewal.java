package dev.gemel.twin.forecast;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.FlowNetwork;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Retrials;
import dev.gemel.des.flow.Schedule;
import dev.gemel.des.flow.Source;
import dev.gemel.des.flow.Station;
import java.util.Optional;
import java.util.stream.DoubleStream;

/** Tells whether a network forgets its past whenever it is empty. */
final class Renewal {
  private Renewal() {}

  static Optional<String> obstacle(FlowNetwork network, double length) {
    for (Source source : network.sources()) {
      Distribution gaps = source.arrivals().gaps();
      boolean memoryless =
          DoubleStream.of(0.3, 1, 3)
              .allMatch(means -> Math.abs(gaps.logSurvival(means * gaps.mean()) + means) < 1e-6);
      if (!memoryless || source.unlimited() || varies(source.arrivals().rate(), length)) {
        return Optional.of("the arrivals of " + source.name() + " are not Poisson at one rate");
      }
    }
    for (Station station : network.stations()) {
      if (station.durations().containsKey(Phase.REPAIR)
          || !station.rules().setupEach()
          || !station.cover().equals(Cover.AS_PLANNED)) {
        return Optional.of(
            station.name()
                + " has breakdowns, changeovers or learned staffing, which outlast an empty queue");
      }
      if (!station.retrials().equals(Retrials.NONE)
          || station.durations().values().stream()
              .flatMap(ByClass::values)
              .anyMatch(each -> each.clock() != null)) {
        return Optional.of(
            station.name() + " has redials, returns or a clock, which outlast an empty queue");
      }
      if (varies(station.servers(), length)
          || (station.teams() != null
              && station.teams().teams().stream().anyMatch(team -> varies(team.servers(), length)))
          || station.durations().values().stream()
              .flatMap(ByClass::values)
              .anyMatch(durations -> varies(durations.scale(), length))) {
        return Optional.of(station.name() + " changes over time");
      }
    }
    return network.pools().stream()
        .filter(pool -> varies(pool.size(), length))
        .findFirst()
        .map(pool -> pool.name() + " changes over time");
  }

  private static boolean varies(Schedule schedule, double length) {
    return Math.abs(schedule.max() - schedule.mean(length)) > 1e-9 * schedule.max();
  }
}
