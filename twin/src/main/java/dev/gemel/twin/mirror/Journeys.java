package dev.gemel.twin.mirror;

import dev.gemel.des.flow.Routes;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Follows entities between stations. One that turns up nowhere in time has left. Routes are
 * reported in the order in which entities set out, or exits would seem to come later than
 * transfers.
 */
final class Journeys {
  private static final int MOST = 100_000;

  /** An entity that has finished at a station. */
  record Departure(long number, String entity, int station, int source, double time) {}

  private final double patience;
  private final ArrayDeque<Departure> departures;
  private final Map<String, Departure> underWay;
  private final Map<Long, Integer> targets;
  private long count;
  private double longestTransfer;

  Journeys(double patience) {
    this.patience = patience;
    departures = new ArrayDeque<>();
    underWay = new HashMap<>();
    targets = new HashMap<>();
  }

  Journeys(Journeys other) {
    patience = other.patience;
    departures = new ArrayDeque<>(other.departures);
    underWay = new HashMap<>(other.underWay);
    targets = new HashMap<>(other.targets);
    count = other.count;
    longestTransfer = other.longestTransfer;
  }

  void depart(String entity, int station, int source, double time) {
    Departure departure = new Departure(count++, entity, station, source, time);
    departures.add(departure);
    underWay.put(entity, departure);
  }

  /** The entity's journey, if it is on one; it is so no longer. */
  @Nullable Departure take(String entity) {
    return underWay.remove(entity);
  }

  void complete(Departure departure, int station, double time) {
    targets.put(departure.number, station);
    longestTransfer = Math.max(longestTransfer, time - departure.time);
  }

  /** Reports the journeys that are over. */
  void report(double now, Evidence evidence) {
    reportBefore(now - patience, evidence);
  }

  /** Also reports as left those who have been under way for longer than any transfer took. */
  void conclude(double now, Evidence evidence) {
    reportBefore(Math.nextUp(now - longestTransfer), evidence);
  }

  private void reportBefore(double limit, Evidence evidence) {
    while (!departures.isEmpty()) {
      Departure first = departures.getFirst();
      Integer target = targets.remove(first.number);
      if (target == null && first.time >= limit && departures.size() <= MOST) {
        return;
      }
      departures.removeFirst();
      underWay.remove(first.entity, first);
      evidence.routed(first.station, target == null ? Routes.EXIT : target, first.time);
    }
  }
}
