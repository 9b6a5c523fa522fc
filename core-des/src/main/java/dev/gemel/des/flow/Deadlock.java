package dev.gemel.des.flow;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Finds stations whose servers all hold finished entities that can never move on. */
final class Deadlock {
  private Deadlock() {}

  static List<String> stations(RunState floor) {
    StationState[] stations = floor.stations;
    if (Arrays.stream(stations).allMatch(station -> station.blocked.size() == 0)) {
      return List.of();
    }
    boolean[] stuck = new boolean[stations.length];
    Arrays.fill(stuck, true);
    // Strike out every station that can still move, until none is left to strike.
    for (boolean changed = true; changed; ) {
      int[] held = heldServers(floor, stuck);
      changed = false;
      for (StationState station : stations) {
        if (stuck[station.index] && held[station.index] < Math.max(1, station.servers())) {
          stuck[station.index] = false;
          changed = true;
        }
      }
    }
    return Arrays.stream(stations).filter(s -> stuck[s.index]).map(s -> s.station.name()).toList();
  }

  /** By station, the servers that wait for a stuck one, directly or behind a full conveyor. */
  private static int[] heldServers(RunState floor, boolean[] stuck) {
    Entities entities = floor.entities;
    int[] held = new int[stuck.length];
    int[] jammed = new int[stuck.length];
    Set<Integer> seats = new HashSet<>();
    Consumer<FifoQueue> count =
        line -> {
          for (int entity = line.firstOrNone();
              entity != Entities.NONE;
              entity = entities.get(entity).next) {
            int seat = entities.get(entity).seat;
            jammed[entities.get(entity).station] += seat == Entities.NONE ? 1 : 0;
            held[entities.get(entity).station] +=
                seat == Entity.OWN || (seat != Entities.NONE && seats.add(seat)) ? 1 : 0;
          }
        };
    for (StationState full : floor.stations) {
      if (stuck[full.index] && (full.draws.patience == null || full.queue.size() == 0)) {
        count.accept(full.blocked);
      }
    }
    for (StationState from : floor.stations) {
      if (from.conveyor != null && jammed[from.index] >= from.conveyor.places) {
        count.accept(from.conveyor.boarding);
      }
    }
    return held;
  }
}
