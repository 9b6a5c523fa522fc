package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Breakdowns. Servers have no identity: a failure strikes a random one that is up, which is exact
 * when work goes to a free server at random. A station has as many servers as its largest shift,
 * and one that fails while it is off duty costs no capacity.
 */
final class Failures {
  private final RunState run;

  Failures(RunState run) {
    this.run = run;
  }

  /** Starts each server's up or down period. One that is down holds work only if no other can. */
  void begin(StationState at, InitialState initial, RandomStream remainders) {
    Schedule shifts = at.station.servers().map(at.station.cover()::serversAtFirst);
    at.machines = Math.max(at.taken, (int) shifts.max());
    at.periods = new UpDownPeriods(Math.max(1, at.machines));
    List<InitialState.Server> known =
        initial.servers.stream()
            .filter(server -> server.station() == at.index)
            .sorted(Comparator.comparing(server -> !server.down()))
            .limit(at.machines)
            .toList();
    for (InitialState.Server server : known) {
      double left =
          (server.down() ? repair(at) : up(at)).remaining(null, server.elapsed(), remainders);
      if (server.down()) {
        beginDown(at, at.hasFreeServer() ? null : runningTask(at, 0), -server.elapsed(), left);
      } else {
        beginUp(at, -server.elapsed(), left);
      }
    }
    for (int server = known.size(); server < at.machines; server++) {
      beginUp(at, 0, up(at).next(0));
    }
  }

  void fail(StationState at) {
    int struck = at.streams.choices().below(Math.max(1, at.machines - at.down));
    double repaired = run.now + repair(at).next(run.now);
    Entity task = runningTask(at, struck);
    if (task != null || struck < at.servers() - at.down) {
      beginDown(at, task, run.now, repaired);
    } else {
      beginUp(at, repaired, repaired + up(at).next(run.now));
    }
  }

  /** Ends the repair of an idle server. */
  void repaired(StationState at) {
    at.downIdle--;
    at.releaseServers(1, run.now);
    endDown(at);
  }

  /** Ends the repair of the server that holds this task. */
  void resume(Entity task) {
    run.starter.scheduleEnd(task, task.state, run.now + task.due);
    run.totals(task).changeBusy(run.now, 1);
    endDown(run.stations[task.station]);
  }

  private void endDown(StationState at) {
    at.down--;
    beginUp(at, run.now, run.now + up(at).next(run.now));
    run.service.rebalance(at);
  }

  private void beginUp(StationState at, double since, double until) {
    requireNonNull(at.periods).begin(since, until, false);
    run.events.add(until, FlowEventQueue.FAIL, at.index);
  }

  private void beginDown(StationState at, @Nullable Entity task, double since, double until) {
    requireNonNull(at.periods).begin(since, until, true);
    at.down++;
    if (task == null) {
      at.downIdle++;
      at.takeServers(1, run.now);
      run.events.add(until, FlowEventQueue.REPAIR, at.index);
      return;
    }
    run.events.cancelTimer(task);
    task.due -= run.now;
    run.totals(task).changeBusy(run.now, -1);
    run.events.add(until, FlowEventQueue.RESUME, task.slot);
  }

  /** The running task with this number among them, if there are that many. */
  private @Nullable Entity runningTask(StationState at, int number) {
    int skip = number;
    Entity task = requireNonNull(at.tasks).firstOrNull();
    while (task != null && (task.timer == Entities.NONE || skip-- > 0)) {
      task = run.entities.find(task.next);
    }
    return task;
  }

  private static DurationStream up(StationState at) {
    return requireNonNull(at.streams.up[0]);
  }

  private static DurationStream repair(StationState at) {
    return requireNonNull(at.streams.repair[0]);
  }
}
