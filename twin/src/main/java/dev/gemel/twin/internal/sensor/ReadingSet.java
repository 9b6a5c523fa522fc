package dev.gemel.twin.internal.sensor;

import dev.gemel.des.internal.state.Stored;
import java.util.List;
import java.util.Map;

/**
 * One instant at which some of a block's sensors were read. Immutable.
 *
 * @param values by the block's sensors
 * @param departures from seen feeders since the round before
 * @param logged for each member its logged capacity, or -1
 */
record ReadingSet(
    double time,
    Map<Integer, Value> values,
    @Stored(columns = true) List<Departure> departures,
    List<Integer> logged) {

  /** As in a {@link Reading}. */
  record Value(double since, double amount, double cadence) {}

  /** An entity has left the feeder that has this place in the simulation. */
  record Departure(double time, int place, int source) {}
}
