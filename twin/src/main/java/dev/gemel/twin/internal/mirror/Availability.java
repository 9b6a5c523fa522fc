package dev.gemel.twin.internal.mirror;

import dev.gemel.twin.internal.plant.MachineRecord;
import dev.gemel.twin.internal.plant.MachineTracker;
import java.util.List;

/** The up and down periods of a station's servers. States, where there are any, say most. */
public record Availability(Machines failures, MachineTracker states) {
  /** Those that go on. They began at a reading of {@link Machines#clock}. */
  public List<Machines.ServerPeriod> up(double now) {
    if (!states.reportsStates()) {
      return failures.up();
    }
    List<MachineRecord> down = states.underRepair(now);
    return states.all().stream()
        .filter(machine -> !down.contains(machine))
        .map(it -> new Machines.ServerPeriod(it.name(), failures.clock(now) - it.age(), ""))
        .toList();
  }

  public List<Machines.ServerPeriod> down(double now) {
    return states.reportsStates()
        ? states.underRepair(now).stream()
            .map(it -> new Machines.ServerPeriod(it.name(), it.since(), ""))
            .toList()
        : failures.down();
  }

  /** The time in which a server has aged, from any origin. */
  public double clock(String server, double now) {
    return states.reportsStates() ? states.clock(server) : failures.clock(now);
  }

  public boolean isReported() {
    return states.reportsStates() || failures.reportsFailures();
  }
}
