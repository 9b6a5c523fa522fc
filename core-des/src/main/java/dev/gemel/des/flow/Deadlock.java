package dev.gemel.des.flow;

import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Finds stations whose servers all hold finished entities that can never move on. */
final class Deadlock {
  private Deadlock() {}

  static List<String> stations(RunState run) {
    StationState[] stations = run.stations;
    if (Arrays.stream(stations).allMatch(station -> station.blocked.size() == 0)) {
      return List.of();
    }
    boolean[] stuck = new boolean[stations.length];
    Arrays.fill(stuck, true);
    // The greatest fixed point: drop each station that can still move until none can be dropped.
    for (boolean changed = true; changed; ) {
      int[] held = heldServers(run, stuck);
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
  private static int[] heldServers(RunState run, boolean[] stuck) {
    int[] held = new int[stuck.length];
    int[] jammed = new int[stuck.length];
    Set<Integer> sharedServers = new HashSet<>();
    Consumer<FifoQueue> count =
        queue -> {
          for (Entity it = queue.firstOrNull(); it != null; it = run.entities.find(it.next)) {
            if (it.heldServer == Entities.NONE) {
              jammed[it.station]++;
            } else if (it.heldServer == Entity.OWN_SERVER || sharedServers.add(it.heldServer)) {
              held[it.station]++;
            }
          }
        };
    for (StationState full : run.stations) {
      if (stuck[full.index] && (!full.station.has(Phase.PATIENCE) || full.queue.size() == 0)) {
        count.accept(full.blocked);
      }
    }
    for (StationState from : run.stations) {
      if (from.conveyor != null && jammed[from.index] >= from.conveyor.places) {
        count.accept(from.conveyor.boarding);
      }
    }
    return held;
  }
}
