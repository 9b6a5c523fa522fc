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
 * @param outages how many servers were down at the round before, and each change since
 */
record ReadingSet(
    double time,
    Map<Integer, Value> values,
    @Stored(columns = true) List<Departure> departures,
    List<Integer> logged,
    @Stored(optional = true) List<Outage> outages) {

  /** From this time on, so many servers of a member are down. */
  record Outage(double time, int member, int down) {}

  /** As in a {@link Reading}. */
  record Value(double since, double amount, double cadence) {}

  /** An entity has left the feeder that has this place in the simulation. */
  record Departure(double time, int place, int source) {}
}
