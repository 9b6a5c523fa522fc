package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Comparator;
import java.util.List;

/**
 * Breakdowns. Servers have no identity: a failure strikes any that is up, which is exact when work
 * goes to a free server at random. A station has as many as its largest shift, and one that fails
 * while it is off duty is not missed.
 */
final class Failures {
  private final RunState floor;
  private final Entities entities;

  Failures(RunState floor) {
    this.floor = floor;
    entities = floor.entities;
  }

  /** Starts the servers' clocks. Those that are down hold work only if no other server can. */
  void begin(StationState at, InitialState initial, RandomStream remainders) {
    at.machines =
        Math.max(
            at.taken,
            (int)
                at.station
                    .servers()
                    .map(planned -> at.station.cover().serversAtFirst(planned))
                    .max());
    at.spells = new UpDownPeriods(Math.max(1, at.machines));
    List<InitialState.Server> known =
        initial.servers.stream()
            .filter(server -> server.station() == at.index)
            .sorted(Comparator.comparing(server -> !server.down()))
            .limit(at.machines)
            .toList();
    for (InitialState.Server server : known) {
      if (server.down()) {
        stop(
            at,
            at.hasFreeServer() ? Entities.NONE : running(at, 0),
            -server.elapsed(),
            repair(at).remaining(server.elapsed(), remainders));
      } else {
        last(at, -server.elapsed(), up(at).remaining(server.elapsed(), remainders));
      }
    }
    for (int server = known.size(); server < at.machines; server++) {
      last(at, 0, up(at).next(0));
    }
  }

  void fail(StationState at) {
    int struck = at.draws.chances().below(Math.max(1, at.machines - at.down));
    double repaired = floor.now + repair(at).next(floor.now);
    int task = running(at, struck);
    if (task != Entities.NONE || struck < at.servers() - at.down) {
      stop(at, task, floor.now, repaired);
    } else {
      last(at, repaired, repaired + up(at).next(floor.now));
    }
  }

  /** Ends a repair of an idle server. */
  void repaired(StationState at) {
    at.downIdle--;
    at.release(floor.now);
    restart(at);
  }

  /** Ends a repair of the server that holds this task. */
  void resume(int task) {
    floor.serving.runUntil(task, entities.get(task).state, floor.now + entities.get(task).due);
    floor.ledger(task).changeBusy(floor.now, 1);
    restart(floor.at(task));
  }

  private void restart(StationState at) {
    at.down--;
    last(at, floor.now, floor.now + up(at).next(floor.now));
    Preemptions.shed(floor, at);
    floor.serving.fill(at);
    Preemptions.preempt(floor, at);
  }

  /** A server is up from one time to another. */
  private void last(StationState at, double since, double until) {
    requireNonNull(at.spells).begin(since, until, false);
    floor.agenda.add(until, FlowEventQueue.FAIL, at.index);
  }

  private void stop(StationState at, int task, double since, double repaired) {
    requireNonNull(at.spells).begin(since, repaired, true);
    at.down++;
    if (task == Entities.NONE) {
      at.downIdle++;
      at.commandeer(floor.now);
      floor.agenda.add(repaired, FlowEventQueue.REPAIR, at.index);
      return;
    }
    floor.agenda.cancelTimer(entities.get(task));
    entities.get(task).due -= floor.now;
    floor.ledger(task).changeBusy(floor.now, -1);
    floor.agenda.add(repaired, FlowEventQueue.RESUME, task);
  }

  /** The running task with this number among them, if there are that many. */
  private int running(StationState at, int number) {
    int skip = number;
    for (int task = requireNonNull(at.tasks).firstOrNone();
        task != Entities.NONE;
        task = entities.get(task).next) {
      if (entities.get(task).timer != Entities.NONE && skip-- == 0) {
        return task;
      }
    }
    return Entities.NONE;
  }

  private static DurationStream up(StationState at) {
    return requireNonNull(StationStreams.of(at.draws.up, 0));
  }

  private static DurationStream repair(StationState at) {
    return requireNonNull(StationStreams.of(at.draws.repair, 0));
  }
}
