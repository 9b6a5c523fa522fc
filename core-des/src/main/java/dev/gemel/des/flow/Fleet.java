package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The servers of a station that can break down. Each ages and wears on its own, but work does not
 * know its server: a failure strikes a random one that is up, which is exact when work goes to a
 * free server at random. On the running clock, those that are up share the running time equally.
 *
 * <p>A station has as many servers as its largest shift, and one that fails while it is off duty
 * costs no capacity.
 */
final class Fleet extends Copyable<Fleet> {
  private static final double NEVER = Double.POSITIVE_INFINITY;

  /** While it is up, its times are on the fleet's clock. While it is down they are on the run's. */
  private static final class Machine extends Copyable<Machine> {
    String name = "";
    boolean down;
    boolean maintained;
    double since;

    /** Its next random failure, or the end of its repair. */
    double due;

    /** When it wears out; while it is down, what is left of its life, or NaN if it will be new. */
    double wornAt = NEVER;

    /** The slot of the task that it holds while it is down. */
    int task = Entities.NONE;

    double firstFailure = NEVER;
  }

  private Machine[] machines;
  private int maintained;

  /** The clock read this at the time {@code clockRead}, and has gone at this rate since. */
  private double clock;

  private double clockRead;
  private double rate = 1;

  /** The machines that fail and are repaired next; -1 if there is none. */
  private int failing;

  private int repairing;
  private int timer = Entities.NONE;

  /** Starts each server's up or down period. One that is down holds work only if no other can. */
  Fleet(RunState run, StationState at, InitialState initial, RandomStream random) {
    List<InitialState.Server> known =
        initial.servers.stream()
            .filter(server -> server.station() == at.index)
            .sorted(Comparator.comparing(server -> !server.down()))
            .toList();
    machines = new Machine[Math.max(at.taken, at.station.machines())];
    for (int i = 0; i < machines.length; i++) {
      machines[i] = new Machine();
      if (i < known.size()) {
        place(run, at, machines[i], known.get(i), random);
      } else {
        renew(run, at, machines[i], 0, Double.NaN);
      }
    }
    maintain(run, at);
    schedule(run, at);
  }

  private void place(
      RunState run, StationState at, Machine machine, InitialState.Server as, RandomStream random) {
    Machinery.Wear wear = at.station.machinery().wear();
    ToDoubleFunction<RandomStream> remaining =
        wear == null ? null : wear.remaining().get(as.name());
    DurationStream up = at.streams.up[0];
    machine.name = as.name();
    machine.since = -as.elapsed();
    if (as.down()) {
      machine.due = repair(at).remaining(null, as.elapsed(), random);
      machine.wornAt = remaining == null ? Double.NaN : remaining.applyAsDouble(random);
      stop(run, at, machine, at.hasFreeServer() ? null : runningTask(run, at, 0));
    } else {
      machine.due = up == null ? NEVER : up.remaining(null, as.elapsed(), random);
      if (wear != null) {
        machine.wornAt =
            remaining == null ? wear.life().sample(random) : remaining.applyAsDouble(random);
      }
    }
  }

  Fleet copy() {
    Fleet copy = shallowCopy();
    copy.machines = Arrays.stream(machines).map(Machine::shallowCopy).toArray(Machine[]::new);
    return copy;
  }

  int maintained() {
    return maintained;
  }

  /** The failure or the repair that was due has come. */
  void change(RunState run, StationState at, boolean failure) {
    timer = Entities.NONE;
    if (failure) {
      fail(run, at, machines[failing]);
    } else {
      restart(run, at, machines[repairing]);
    }
    schedule(run, at);
    if (!failure) {
      run.service.rebalance(at);
    }
  }

  /** Stops the machines that are now to be maintained, and restarts the others as new. */
  void maintain(RunState run, StationState at) {
    Set<String> names = at.station.machinery().maintained();
    for (Machine machine : machines) {
      boolean wanted = names.contains(Machinery.ALL) || names.contains(machine.name);
      if (wanted && !machine.maintained) {
        if (!machine.down) {
          stop(run, at, machine, at.hasFreeServer() ? null : runningTask(run, at, 0));
        }
        machine.since = run.now;
        machine.due = NEVER;
        machine.wornAt = Double.NaN;
      } else if (!wanted && machine.maintained) {
        restart(run, at, machine);
      }
      if (wanted != machine.maintained) {
        maintained += wanted ? 1 : -1;
        machine.maintained = wanted;
        schedule(run, at);
      }
    }
  }

  /** Sets the running clock's rate, after an event that may have changed it. */
  void tick(RunState run, StationState at) {
    double running = at.busy() - at.settingUp(run.entities);
    double next = running / Math.max(1, machines.length - at.down);
    if (next != rate) {
      clock = clock(run.now);
      clockRead = run.now;
      rate = next;
      setTimer(run, at);
    }
  }

  private double clock(double now) {
    return clock + rate * (now - clockRead);
  }

  private void fail(RunState run, StationState at, Machine machine) {
    int candidates = at.station.machinery().runningClock() ? at.busy() : machines.length - at.down;
    int struck = at.streams.choices().below(Math.max(1, candidates));
    double repair = repair(at).next(run.now);
    double lifeLeft = machine.wornAt <= machine.due ? Double.NaN : machine.wornAt - clock(run.now);
    machine.firstFailure = Math.min(machine.firstFailure, run.now);
    Entity task = runningTask(run, at, struck);
    if (task != null || struck < at.servers() - at.down) {
      machine.since = run.now;
      machine.due = run.now + repair;
      machine.wornAt = lifeLeft;
      stop(run, at, machine, task);
    } else {
      renew(run, at, machine, repair, lifeLeft);
    }
  }

  private static void stop(RunState run, StationState at, Machine machine, @Nullable Entity task) {
    machine.down = true;
    machine.task = task == null ? Entities.NONE : task.slot;
    at.down++;
    if (task == null) {
      at.downIdle++;
      at.takeServers(1, run.now);
    } else {
      run.events.cancelTimer(task);
      task.due -= run.now;
      run.totals(task).changeBusy(run.now, -1);
    }
  }

  private void restart(RunState run, StationState at, Machine machine) {
    Entity task = run.entities.find(machine.task);
    if (task == null) {
      at.downIdle--;
      at.releaseServers(1, run.now);
    } else {
      run.starter.scheduleEnd(task, task.state, run.now + task.due);
      run.totals(task).changeBusy(run.now, 1);
    }
    at.down--;
    renew(run, at, machine, 0, machine.wornAt);
  }

  /** Begins an up period after a delay. {@code lifeLeft} is NaN for a machine that is as new. */
  private void renew(
      RunState run, StationState at, Machine machine, double delay, double lifeLeft) {
    Machinery.Wear wear = at.station.machinery().wear();
    DurationStream up = at.streams.up[0];
    machine.down = false;
    machine.since = clock(run.now) + delay;
    machine.due = up == null ? NEVER : machine.since + up.next(run.now);
    machine.wornAt =
        wear == null
            ? NEVER
            : machine.since
                + (Double.isNaN(lifeLeft) ? wear.life().sample(at.streams.wear()) : lifeLeft);
  }

  private void schedule(RunState run, StationState at) {
    failing = -1;
    repairing = -1;
    for (int i = 0; i < machines.length; i++) {
      if (machines[i].down) {
        repairing = repairing < 0 || machines[i].due < machines[repairing].due ? i : repairing;
      } else {
        failing = failing < 0 || failsAt(i) < failsAt(failing) ? i : failing;
      }
    }
    setTimer(run, at);
  }

  private double failsAt(int machine) {
    return Math.min(machines[machine].due, machines[machine].wornAt);
  }

  private void setTimer(RunState run, StationState at) {
    if (timer != Entities.NONE) {
      run.events.queue.remove(timer);
    }
    double left = failing < 0 ? NEVER : failsAt(failing) - clock(run.now);
    double failure = run.now + (left <= 0 ? 0 : left / rate);
    double repair = repairing < 0 ? NEVER : machines[repairing].due;
    timer =
        Math.min(failure, repair) == NEVER
            ? Entities.NONE
            : run.events.add(
                Math.min(failure, repair),
                repair <= failure ? FlowEventQueue.REPAIR : FlowEventQueue.FAIL,
                at.index);
  }

  void addTo(InitialState state, int station, double now) {
    for (Machine it : machines) {
      double elapsed = Math.max(0, (it.down ? now : clock(now)) - it.since);
      state.add(new InitialState.Server(station, it.down, elapsed, it.name));
    }
  }

  Map<String, Double> firstFailures() {
    return Arrays.stream(machines)
        .filter(machine -> !machine.name.isEmpty() || machines.length == 1)
        .collect(
            Collectors.toMap(machine -> machine.name, machine -> machine.firstFailure, Math::min));
  }

  /** The running task with this number among them, if there are that many. */
  private static @Nullable Entity runningTask(RunState run, StationState at, int number) {
    int skip = number;
    Entity task = requireNonNull(at.tasks).firstOrNull();
    while (task != null && (task.timer == Entities.NONE || skip-- > 0)) {
      task = run.entities.find(task.next);
    }
    return task;
  }

  private static DurationStream repair(StationState at) {
    return requireNonNull(at.streams.repair[0]);
  }
}
