package dev.gemel.des.flow;

import dev.gemel.des.internal.queue.EventQueue;
import java.util.function.IntConsumer;

/**
 * The event loop, with a fast path for arrivals and completions at the stations that {@link
 * AllowLists} admits. It has the same effects in the same order as {@link MovementHandler} and
 * {@link ServiceHandler}, without testing for each mechanism. A run that logs its visits always
 * takes the general path, which is how tests compare the two. So does one in which anything depends
 * on an entity's attributes or history.
 */
final class FastPath {
  private final RunState run;
  private final SourceState[] sources;
  private final StationState[] stations;
  private final Entities entities;
  private final FlowEventQueue events;
  private final ServiceStarter starter;

  FastPath(RunState run) {
    this.run = run;
    sources = run.sources;
    stations = run.stations;
    entities = run.entities;
    events = run.events;
    starter = run.starter;
  }

  /** Processes the events up to a time, and returns their number. */
  long runUntil(double until, IntConsumer generalPath) {
    EventQueue queue = events.queue;
    boolean enabled = run.log == null && !run.readsEntities && !run.reacts;

    for (long count = 0; ; count++) {
      double now = queue.firstTime();
      double arrival = events.soleSourceArrival;
      if (arrival < now
          || (arrival == now
              && now <= until
              && FlowEventQueue.kind(queue.event(queue.firstSlot())) > FlowEventQueue.ARRIVE)) {
        if (arrival > until) {
          return count;
        }
        run.now = arrival;
        if (!(enabled && tryArrive(0, arrival))) {
          generalPath.accept(FlowEventQueue.ARRIVE);
        }
      } else {
        if (now > until) {
          return count;
        }
        int event = queue.remove(queue.firstSlot());
        int subject = FlowEventQueue.subject(event);
        int kind = FlowEventQueue.kind(event);
        run.now = now;
        boolean handled =
            enabled
                && (kind == FlowEventQueue.END
                    ? tryEnd(entities.get(subject), now)
                    : kind == FlowEventQueue.ARRIVE && tryArrive(subject, now));
        if (!handled) {
          generalPath.accept(event);
        }
      }
    }
  }

  private boolean tryArrive(int index, double now) {
    SourceState source = sources[index];
    int target = source.fastTarget;
    if (target < 0
        || source.due != now
        || !stations[target].fast
        || entities.count() >= FlowRun.MAX_ENTITIES) {
      return false;
    }
    events.addArrival(source.nextArrival(now), index);
    source.entered(now);
    join(entities.create(index, ++run.lastId, now), source, stations[target], now);
    return true;
  }

  private boolean tryEnd(Entity entity, double now) {
    StationState at = stations[entity.station];
    if (!at.fast
        || entity.state != Entity.IN_SERVICE
        || entity.hasGroup()
        || at.blocked.size() > 0) {
      return false;
    }
    StationClass inputs = at.classOf(entity);
    SourceState source = sources[entity.source];
    entity.timer = Entities.NONE;
    inputs.totals().changeBusy(now, -1);
    inputs.totals().completed();
    int target =
        inputs.target() != StationClass.VARIES && source.plan.length == 0 && entity.step >= 0
            ? inputs.target()
            : run.movement.nextTarget(entity, at, 0);
    if (target == Routes.EXIT) {
      at.releaseServers(1, now);
      run.remove(entity, true);
    } else if (stations[target].fast) {
      at.releaseServers(1, now);
      join(entity, source, stations[target], now);
    } else {
      run.movement.forward(entity, at, target, Entity.OWN_SERVER);
    }
    FifoQueue queue = (FifoQueue) at.queue;
    // One server was freed, so at most one starts.
    if (queue.size() > 0 && at.hasFreeServer()) {
      Entity next = queue.removeFirst();
      events.cancelTimer(next);
      starter.seizeAndStart(next, at, at.classOf(next), now, -1);
    }
    return true;
  }

  private void join(Entity entity, SourceState source, StationState at, double now) {
    FifoQueue queue = (FifoQueue) at.queue;
    StationClass inputs = at.classOf(entity);
    double patience = starter.arrive(entity, at, inputs, now);
    if (at.hasFreeServer() && queue.size() == 0) {
      starter.seizeAndStart(entity, at, inputs, now, 0);
      return;
    }
    inputs.totals().changeWaiting(now, 1);
    entity.state = Entity.WAITING;
    queue.add(entity, source.rank, false);
    if (inputs.patience() != null) {
      events.setTimer(now + patience, FlowEventQueue.ABANDON, entity);
    }
  }
}
