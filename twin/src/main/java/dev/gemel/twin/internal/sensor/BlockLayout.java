package dev.gemel.twin.internal.sensor;

import dev.gemel.twin.internal.mirror.Sensor;
import dev.gemel.twin.internal.mirror.SensorKind;
import dev.gemel.twin.model.Model;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * Stations whose entities are not seen and that are simulated together, with what comes in and
 * where it goes. Stations and sources are known by their indexes in the model.
 *
 * @param feeders stations that send entities in, and whose departures are seen or counted
 * @param sinks seen stations that entities go on to
 * @param simulated the sources that enter here, unless their arrivals are counted
 * @param inflows the counters that say how many come in
 * @param checks the sensors that a simulation is held against
 */
record BlockLayout(
    List<Integer> members,
    List<Integer> feeders,
    List<Integer> sinks,
    List<Integer> simulated,
    List<Inflow> inflows,
    List<Sensor> checks) {

  /** A counter of one source's entities that come from outside, or leave a feeder. */
  record Inflow(Sensor sensor, int source) {
    boolean isFromOutside() {
      return sensor.kind() == SensorKind.ARRIVALS;
    }
  }

  /** The counters of one source's arrivals, for a block of one station that is not simulated. */
  List<Inflow> sourceCounters() {
    Sensor own = new Sensor(members.get(0), SensorKind.ARRIVALS, -1);
    return simulated.size() == 1 && inflows.isEmpty() && feeders.isEmpty() && checks.contains(own)
        ? List.of(new Inflow(own, simulated.get(0)))
        : inflows;
  }

  /** The checks, then the inflows. */
  List<Sensor> sensors() {
    return Stream.concat(checks.stream(), inflows.stream().map(Inflow::sensor)).toList();
  }

  /** In a simulation the members come first, then the feeders, then the sinks. */
  int size() {
    return members.size() + feeders.size() + sinks.size();
  }

  int placeOfFeeder(int station) {
    return members.size() + feeders.indexOf(station);
  }

  /** Where those go who are bound for a station; one that is simulated elsewhere is an exit. */
  int placeOf(int station) {
    int sink = sinks.indexOf(station);
    return sink >= 0 ? members.size() + feeders.size() + sink : members.indexOf(station);
  }

  int stationAt(int place) {
    int beyond = place - members.size();
    return beyond < 0
        ? members.get(place)
        : beyond < feeders.size() ? feeders.get(beyond) : sinks.get(beyond - feeders.size());
  }

  /** The same for two models only if its states and readings mean the same in both. */
  String signature(Model model) {
    Function<List<Integer>, List<String>> names =
        stations -> stations.stream().map(station -> model.stations().get(station).name()).toList();
    return List.of(
            names.apply(members),
            names.apply(feeders),
            names.apply(sinks),
            model.sources().size() == 1 ? List.of() : model.sourceNames(),
            simulated,
            sensors().stream()
                .map(
                    sensor ->
                        model.stations().get(sensor.station()).name()
                            + " "
                            + sensor.kind().label()
                            + " "
                            + sensor.source())
                .toList())
        .toString();
  }
}
