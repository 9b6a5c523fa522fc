package dev.gemel.des.flow;

import java.util.Arrays;

/** How many tasks each server of each team has. Work goes to the least loaded, in rotation. */
final class ServerLoads extends Copyable<ServerLoads> {
  private int[][] loads;
  private int[] last;

  ServerLoads(int teams) {
    loads = new int[teams][0];
    last = new int[teams];
    Arrays.fill(last, -1);
  }

  ServerLoads copy() {
    ServerLoads copy = shallowCopy();
    copy.loads = Arrays.stream(loads).map(int[]::clone).toArray(int[][]::new);
    copy.last = last.clone();
    return copy;
  }

  /** Puts a task on its server, which is chosen among the first {@code onDuty} if it has none. */
  void add(Entity task, int onDuty) {
    int size = Math.max(1, onDuty);
    if (loads[task.team].length < Math.max(size, task.server + 1)) {
      loads[task.team] = Arrays.copyOf(loads[task.team], Math.max(size, task.server + 1));
    }
    int[] own = loads[task.team];
    if (task.server < 0) {
      int least = Integer.MAX_VALUE;
      for (int tried = 0, server = last[task.team]; tried < size && least > 0; tried++) {
        server = server + 1 < size ? server + 1 : 0;
        if (own[server] < least) {
          least = own[server];
          task.server = server;
        }
      }
      last[task.team] = task.server;
    }
    own[task.server]++;
  }

  void remove(Entity task) {
    loads[task.team][task.server]--;
  }

  int of(Entity task) {
    return loads[task.team][task.server];
  }
}
