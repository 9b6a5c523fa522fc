package dev.gemel.twin.internal.plant;

import dev.gemel.des.flow.MachineState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.plant.MachineObservation.Lasted;
import dev.gemel.twin.internal.plant.SensorFaults.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One machine that reports its states. A stop is classed when it ends, or has lasted long: as a
 * short stop, a failure, or part of a burst that only a flapping sensor gives.
 */
public final class MachineRecord extends Stateful<MachineRecord> {
  /** A burst is this many stops, with each stop and each time between two under so many seconds. */
  private static final int BURST = 5;

  private static final double BRIEF = 30;

  /** A longer stop is a failure, since a counter would by then have contradicted it. */
  private static final double CONFIRMED = 600;

  /**
   * What a machine's station says, and where its findings go.
   *
   * @param shortStop the length under which a stop is short; 0 if none is
   */
  record Setting(
      boolean runningClock,
      double shortStop,
      SensorFaults faults,
      Consumer<MachineObservation> found) {}

  /** A stop that began at this reading of the machine's clock. */
  private record Stop(double clock, double length) {}

  @Stored String name = "";
  @Stored String product = "";

  /** Null while it is not known. */
  @Stored private @Nullable MachineState state;

  @Stored private double since;
  @Stored private double counted = Double.NaN;
  @Stored private double[] times = new double[MachineState.values().length];

  /** The time in which it has aged, and that at the end of its last repair. */
  @Stored private double clock;

  @Stored private double upSince;

  /** Whether the present stop has been reported as a failure. */
  @Stored private boolean failed;

  /** Stops that may yet turn out to be a burst, and when the last of them ended. */
  @Stored private List<Stop> recent = new ArrayList<>();

  @Stored private double lastStop = Double.NEGATIVE_INFINITY;
  @Stored private boolean flapping;

  /** Between messages that repeat its state, which a machine that is sampled sends. */
  @Stored private Cadence samples = new Cadence();

  @Stored double heard = Double.NaN;

  /** Its time running, short stops apart, and the variance that sampling has added to that. */
  @Stored private double running;

  @Stored private double variance;

  /** How often its state has changed, and how often some of its time could not be trusted. */
  @Stored private long changes;

  @Stored private long doubts;
  @Stored long changeovers;

  public String name() {
    return name;
  }

  public String product() {
    return product;
  }

  public Optional<MachineState> state() {
    return Optional.ofNullable(state);
  }

  /** When its present state began. */
  public double since() {
    return since;
  }

  /** How far it has aged since its last repair. */
  public double age() {
    return clock - upSince;
  }

  double clock() {
    return clock;
  }

  double time(int stateIndex) {
    return times[stateIndex];
  }

  PartCounter.Meter meter() {
    return new PartCounter.Meter(running, variance, changes, doubts, 1);
  }

  /** Whether it ages in its present state. */
  boolean ages(boolean runningClock) {
    return runningClock
        ? state == MachineState.RUNNING
        : state != null && state != MachineState.DOWN && state != MachineState.PLANNED;
  }

  /** A message gives its state; null for one that is not known. */
  void report(@Nullable MachineState next, double now, Setting setting) {
    if (Double.isNaN(counted)) {
      counted = since = now;
      setting.found.accept(new MachineObservation.Planned(name, now, isOff(next)));
    }
    advance(now, setting);
    if (next == state) {
      samples.add(now - heard);
    } else {
      if (Math.abs((now - heard) / samples.usual() - 1) < 0.1
          && (next == MachineState.RUNNING || state == MachineState.RUNNING)) {
        variance += Math.pow(samples.usual(), 2) / 12;
      }
      change(next, now, setting);
    }
    heard = now;
  }

  /** Counts the time up to now. A sampled machine that has fallen silent is in no known state. */
  void advance(double now, Setting setting) {
    if (state != null && samples.isRegular() && now - heard > Cadence.SILENCE * samples.usual()) {
      if (state != MachineState.PLANNED) {
        setting.faults.add(SensorFaults.name("", name), Fault.SILENT);
        double end = Math.max(counted, heard + samples.usual());
        count(end, setting);
        change(null, end, setting);
      }
    }
    count(now, setting);
    if (state == MachineState.DOWN ? now - since >= BRIEF : now - lastStop >= BRIEF) {
      classRecent(setting);
    }
    if (state == MachineState.DOWN && now - since >= CONFIRMED) {
      confirm(now, setting);
    }
  }

  /** Reports the present stop as a failure, if it is too long for a short one. */
  void confirm(double now, Setting setting) {
    if (isUnderRepair(now, setting.shortStop) && !failed) {
      classRecent(setting);
      fail(clock, setting);
      failed = true;
    }
  }

  boolean isUnderRepair(double now, double shortStop) {
    return state == MachineState.DOWN && now - since >= shortStop;
  }

  /** Parts have been counted, so the state cannot be true. */
  void contradict(double now, Setting setting) {
    if (state != null) {
      setting.faults.add(SensorFaults.name("", name), Fault.CONTRADICTED);
      contradicted = state;
      change(null, now, setting);
    }
  }

  /** A state that counters have contradicted, until another is reported. */
  @Stored private @Nullable MachineState contradicted;

  /** A reported state, or null if it is the one that was contradicted. */
  @Nullable MachineState believed(@Nullable MachineState reported) {
    contradicted = reported == contradicted ? contradicted : null;
    return contradicted == null ? reported : null;
  }

  private void count(double now, Setting setting) {
    double seconds = now - counted;
    if (state != null) {
      times[state.index] += seconds;
    }
    doubts += (state == null || flapping) && seconds > 0 ? 1 : 0;
    running += state == MachineState.RUNNING ? seconds : 0;
    clock += ages(setting.runningClock) ? seconds : 0;
    counted = now;
  }

  private void change(@Nullable MachineState next, double now, Setting setting) {
    double length = now - since;
    if (state == MachineState.DOWN) {
      endStop(length, next != null, now, setting);
    } else if (state == MachineState.CHANGEOVER && next != null && length > 0 && changes > 0) {
      changeovers++;
      setting.found.accept(new Lasted(Phase.SETUP, product, length));
    }
    if (isOff(next) != isOff(state) && now > since) {
      setting.found.accept(new MachineObservation.Planned(name, now, isOff(next)));
    }
    changes += state == null ? 0 : 1;
    state = next;
    since = now;
  }

  private boolean isOff(@Nullable MachineState it) {
    return it == MachineState.PLANNED || (it == null && contradicted == null);
  }

  /** {@code whole} is false if its end was not seen. */
  private void endStop(double length, boolean whole, double now, Setting setting) {
    if (failed) {
      if (whole) {
        setting.found.accept(new Lasted(Phase.REPAIR, "", length));
      }
      setting.found.accept(new MachineObservation.Repaired(name));
      upSince = clock;
      failed = false;
    } else if (whole && length > 0) {
      recent.add(new Stop(clock, length));
      lastStop = now;
      if (length < setting.shortStop) {
        countAsRunning(length);
      }
      if (length >= BRIEF) {
        classRecent(setting);
      } else if (flapping || recent.size() >= BURST) {
        if (!flapping) {
          setting.faults.add(SensorFaults.name("", name), Fault.FLAPPING);
        }
        recent.stream()
            .filter(stop -> stop.length >= setting.shortStop)
            .forEach(stop -> countAsRunning(stop.length));
        recent.clear();
        flapping = true;
        doubts++;
      }
    }
  }

  private void countAsRunning(double seconds) {
    times[MachineState.DOWN.index] -= seconds;
    times[MachineState.RUNNING.index] += seconds;
    clock += seconds;
  }

  private void classRecent(Setting setting) {
    for (Stop stop : recent) {
      if (stop.length < setting.shortStop) {
        setting.found.accept(new MachineObservation.ShortStop(stop.length));
      } else {
        fail(stop.clock, setting);
        setting.found.accept(new Lasted(Phase.REPAIR, "", stop.length));
        setting.found.accept(new MachineObservation.Repaired(name));
        upSince = stop.clock;
      }
    }
    recent.clear();
    flapping = false;
  }

  /** A machine that was down when it was first heard of shows no time between failures. */
  private void fail(double at, Setting setting) {
    setting.found.accept(new MachineObservation.Failed(name));
    if (at > upSince) {
      setting.found.accept(new Lasted(Phase.UP, "", at - upSince));
    }
  }
}
