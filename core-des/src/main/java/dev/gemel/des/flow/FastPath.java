package dev.gemel.des.flow;

import dev.gemel.des.internal.queue.EventQueue;
import java.util.function.IntConsumer;

/**
 * The event loop, and the short way through {@linkplain StationState#express plain stations}, which
 * most events take. It does what {@link MovementHandler} and {@link ServiceHandler} would do there,
 * in the same order, without asking after each mechanism. A run that logs its visits goes the long
 * way, and a test holds the two against each other.
 */
final class FastPath {
  private final RunState floor;
  private final Entities entities;
  private final FlowEventQueue agenda;
  private final SourceState[] sources;
  private final StationState[] stations;

  FastPath(RunState floor) {
    this.floor = floor;
    entities = floor.entities;
    agenda = floor.agenda;
    sources = floor.sources;
    stations = floor.stations;
  }

  /**
   * Processes the events up to a time, and returns how many. It passes on those that are not for
   * it.
   */
  long run(double until, IntConsumer otherwise) {
    EventQueue queue = agenda.queue;
    boolean open = floor.log == null;
    for (long events = 0; ; events++) {
      double now = queue.firstTime();
      double arrival = agenda.loneArrival;
      if (arrival < now
          || (arrival == now
              && now <= until
              && FlowEventQueue.kind(queue.event(queue.firstSlot())) > FlowEventQueue.ARRIVE)) {
        if (arrival > until) {
          return events;
        }
        floor.now = arrival;
        if (!(open && arrive(0, arrival))) {
          otherwise.accept(FlowEventQueue.ARRIVE);
        }
      } else {
        if (now > until) {
          return events;
        }
        int event = queue.remove(queue.firstSlot());
        int subject = FlowEventQueue.subject(event);
        floor.now = now;
        boolean done =
            open
                && (FlowEventQueue.kind(event) == FlowEventQueue.END
                    ? end(entities.get(subject), now)
                    : FlowEventQueue.kind(event) == FlowEventQueue.ARRIVE && arrive(subject, now));
        if (!done) {
          otherwise.accept(event);
        }
      }
    }
  }

  private boolean arrive(int index, double now) {
    SourceState source = sources[index];
    int target = source.entry;
    if (target < 0
        || source.due != now
        || !stations[target].express
        || entities.count() >= FlowRun.MAX_ENTITIES) {
      return false;
    }
    agenda.addArrival(source.nextArrival(now), index);
    source.entered(now);
    join(entities.create(index, ++floor.lastId, now), source, stations[target], now);
    return true;
  }

  private boolean end(Entity entity, double now) {
    StationState at = stations[entity.station];
    if (!at.express
        || entity.state != Entity.IN_SERVICE
        || entity.mate != Entities.NONE
        || at.blocked.size() > 0) {
      return false;
    }
    FastPathStep lane = at.lanes[entity.source];
    SourceState source = sources[entity.source];
    entity.timer = Entities.NONE;
    lane.ledger().change(now, 0, -1);
    lane.ledger().completed();
    int target =
        lane.exit() != FastPathStep.UNDECIDED && source.plan.length == 0 && entity.step >= 0
            ? lane.exit()
            : floor.moving.target(entity, at, 0);
    if (target == Routes.EXIT) {
      at.release(now);
      floor.dismiss(entity, true);
    } else if (stations[target].express) {
      at.release(now);
      join(entity, source, stations[target], now);
    } else {
      floor.moving.forward(entity.slot, at, target, Entity.OWN);
    }
    FifoQueue line = (FifoQueue) at.queue;
    while (line.size() > 0 && at.hasFreeServer()) {
      Entity next = line.poll();
      agenda.cancelTimer(next);
      start(next, at, at.lanes[next.source], now, -1);
    }
    return true;
  }

  private void join(Entity entity, SourceState source, StationState at, double now) {
    FastPathStep lane = at.lanes[entity.source];
    FifoQueue line = (FifoQueue) at.queue;
    DurationStream patience = lane.patience();
    entity.station = at.index;
    entity.arrived = now;
    entity.started = Double.NaN;
    entity.work = lane.service().unscaled();
    lane.ledger().arrived();
    double limit = patience == null ? 0 : patience.next(now);
    if (at.hasFreeServer() && line.size() == 0) {
      start(entity, at, lane, now, 0);
      return;
    }
    lane.ledger().change(now, 1, 0);
    entity.state = Entity.WAITING;
    line.append(entity, source.rank);
    if (patience != null) {
      agenda.setTimer(now + limit, FlowEventQueue.ABANDON, entity);
    }
  }

  private void start(Entity entity, StationState at, FastPathStep lane, double now, int ofWaiting) {
    at.taken++;
    lane.ledger().change(now, ofWaiting, 1);
    // Work that a real state has left interrupted has started before.
    if (Double.isNaN(entity.started)) {
      lane.ledger().started(now - entity.arrived, lane.answerWithin());
      entity.started = now;
      entity.work *= lane.service().scale(now);
    }
    entity.state = Entity.IN_SERVICE;
    entity.due = now + entity.work;
    agenda.setTimer(entity.due, FlowEventQueue.END, entity);
  }
}
