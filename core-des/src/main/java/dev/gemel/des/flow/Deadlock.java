package dev.gemel.des.flow;

import java.util.Arrays;
import java.util.List;

/** Finds stations whose servers all hold finished entities that can never move on. */
final class Deadlock {
  private Deadlock() {}

  static List<String> stations(StationState[] stations, Entities entities) {
    if (Arrays.stream(stations).allMatch(station -> station.blocked.size() == 0)) {
      return List.of();
    }
    boolean[] stuck = new boolean[stations.length];
    Arrays.fill(stuck, true);
    // Strike out every station that can still move, until none is left to strike.
    for (boolean changed = true; changed; ) {
      int[] held = new int[stations.length];
      for (StationState full : stations) {
        if (stuck[full.index]
            && full.blocked.size() > 0
            && (full.patience == null || full.queue.size() == 0)) {
          for (int entity = full.blocked.first();
              entity != Entities.NONE;
              entity = entities.next[entity]) {
            held[entities.station[entity]]++;
          }
        }
      }
      changed = false;
      for (StationState station : stations) {
        if (stuck[station.index] && held[station.index] < Math.max(1, station.servers())) {
          stuck[station.index] = false;
          changed = true;
        }
      }
    }
    return Arrays.stream(stations).filter(s -> stuck[s.index]).map(s -> s.station.name).toList();
  }
}
