package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import java.util.Arrays;
import java.util.Map;

/** Measures the time that servers spend in each {@link MachineState}, during one run. */
@Internal
public final class MachineMonitor {
  private static final int STATES = MachineState.values().length;

  private final RunState run;
  private final ActivePeriods active;

  /** By station and state: the servers in it, and their time in it up to {@code changed}. */
  private final int[][] counts;

  private final double[][] times;
  private final double[] changed;
  private final int[] machines;
  private final int[] latest = new int[STATES];

  MachineMonitor(RunState run, InitialState initial) {
    this.run = run;
    int stations = run.stations.length;
    active = new ActivePeriods(stations);
    counts = new int[stations][STATES];
    times = new double[stations][STATES];
    changed = new double[stations];
    machines = new int[stations];
    for (StationState at : run.stations) {
      machines[at.index] = at.station.machines();
      if (at.station.has(Phase.SETUP)) {
        at.keepTasks(run.entities);
      }
    }
    update();
    initial.activeFor.forEach((station, elapsed) -> active.backdate(station, -elapsed));
  }

  void update() {
    for (StationState at : run.stations) {
      count(at);
      int[] before = counts[at.index];
      if (!Arrays.equals(before, latest)) {
        for (int state = 0; state < STATES; state++) {
          times[at.index][state] += before[state] * (run.now - changed[at.index]);
          before[state] = latest[state];
        }
        changed[at.index] = run.now;
        active.set(
            at.index,
            at.servers() > 0
                && at.servers() != Station.UNLIMITED
                && latest[MachineState.STARVED.index] + latest[MachineState.BLOCKED.index] == 0,
            run.now);
      }
    }
  }

  /** A server that fails while it is blocked, or beyond the shift, counts once or not at all. */
  private void count(StationState at) {
    int busy = at.busy();
    int settingUp = at.settingUp(run.entities);
    int maintained = at.fleet == null ? 0 : at.fleet.maintained();
    int shift = at.servers() == Station.UNLIMITED ? 0 : at.servers();
    int onDuty = Math.max(busy, Math.max(shift, at.taken - at.downIdle) - maintained);
    int down = Math.min(at.down - maintained, onDuty - busy);
    int blocked = Math.min(at.taken - busy - at.down, onDuty - busy - down);
    latest[MachineState.RUNNING.index] = busy - settingUp;
    latest[MachineState.CHANGEOVER.index] = settingUp;
    latest[MachineState.DOWN.index] = down;
    latest[MachineState.BLOCKED.index] = blocked;
    latest[MachineState.STARVED.index] = onDuty - busy - down - blocked;
    latest[MachineState.PLANNED.index] = Math.max(0, machines[at.index] - onDuty);
  }

  /** The server time in each state since time 0, by the state's index. */
  public double[] times(int station) {
    double[] all = new double[STATES];
    Arrays.setAll(
        all,
        state -> times[station][state] + counts[station][state] * (run.now - changed[station]));
    return all;
  }

  public double timeAsBottleneck(int station) {
    return active.time(station, run.now);
  }

  /** How many servers are in a state now. */
  public int servers(int station, MachineState state) {
    return counts[station][state.index];
  }

  public long scrapped(int station) {
    return run.stations[station].scrapped;
  }

  /** How many entities wait or are served at a station. */
  public int present(int station) {
    return run.stations[station].present(run.entities);
  }

  /** When each named server first failed; infinite if it has not. */
  public Map<String, Double> firstFailures(int station) {
    Fleet fleet = run.stations[station].fleet;
    return fleet == null ? Map.of() : fleet.firstFailures();
  }
}
