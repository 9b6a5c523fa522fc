package dev.gemel.des.flow;

/** What happens to entities within a station: waiting, set-up, service and wrap-up. */
final class ServiceHandler {
  private final RunState floor;
  private final Entities entities;
  private final FlowEventQueue agenda;

  ServiceHandler(RunState floor) {
    this.floor = floor;
    entities = floor.entities;
    agenda = floor.agenda;
  }

  /** Whether an entity that came now would be taken in. */
  boolean hasRoom(StationState at, int entity) {
    return at.queue.size() < at.rules.queueLimit()
        || at.canServe()
        || (at.rules.preemption() != Rules.Interruption.FINISH
            && Preemptions.victim(floor, at, floor.rank(entity)) != Entities.NONE);
  }

  void enter(int entity, StationState at, double arrived) {
    entities.get(entity).station = at.index;
    entities.get(entity).arrived = arrived;
    entities.get(entity).started = Double.NaN;
  }

  /** An entity comes to a station that has room for it. */
  void join(int entity, StationState at) {
    int source = entities.get(entity).source;
    TotalsAccumulator ledger = at.ledgers[source];
    double now = floor.now;
    enter(entity, at, now);
    ledger.arrived();
    DurationStream service = at.draws.service(source);
    DurationStream patience = StationStreams.of(at.draws.patience, source);
    entities.get(entity).work = service.unscaled();
    double limit = patience == null ? Double.NaN : patience.next(now);
    if (at.plain && at.hasFreeServer() && at.queue.size() == 0) {
      at.taken++;
      ledger.started(0, at.rules.answerWithin());
      ledger.changeBusy(now, 1);
      entities.get(entity).started = now;
      entities.get(entity).work *= service.scale(now);
      runUntil(entity, Entity.IN_SERVICE, now + entities.get(entity).work);
    } else if (balks(entity, at)) {
      lose(entity);
    } else {
      hold(entity, at, limit);
      if (!at.plain) {
        fill(at);
        Preemptions.preempt(floor, at);
      }
    }
  }

  private boolean balks(int entity, StationState at) {
    Schedule chances = at.station.balking();
    return chances != null
        && !at.canServe()
        && (at.rules.preemption() == Rules.Interruption.FINISH
            || Preemptions.victim(floor, at, floor.rank(entity)) == Entities.NONE)
        && at.draws.chances().uniform() < chances.at(at.queue.size());
  }

  /** For an entity that has been counted as an arrival. */
  void lose(int entity) {
    floor.ledger(entity).lost();
    floor.report(entity, Visit.Outcome.LOST);
    floor.dismiss(entities.get(entity), false);
  }

  /** Makes an entity wait, for its kit or for a server. Parts have no limit to their patience. */
  void hold(int entity, StationState at, double patience) {
    floor.ledger(entity).changeWaiting(floor.now, 1);
    int lead = at.kits == null ? entity : at.kits.add(entity);
    if (lead != Entities.NONE) {
      enqueue(lead, at, at.rules.order() == Rules.Order.LAST_COME);
      if (!Double.isNaN(patience) && at.kits == null) {
        agenda.setTimer(floor.now + patience, FlowEventQueue.ABANDON, entities.get(entity));
      }
    }
  }

  void enqueue(int entity, StationState at, boolean ahead) {
    entities.get(entity).state = Entity.WAITING;
    at.queue.add(entity, floor.rank(entity), ahead);
  }

  void abandon(int entity) {
    StationState at = floor.at(entity);
    TotalsAccumulator ledger = floor.ledger(entity);
    entities.get(entity).timer = Entities.NONE;
    at.queue.remove(entity, floor.rank(entity));
    ledger.changeWaiting(floor.now, -1);
    ledger.abandoned();
    ledger.waited(floor.now - entities.get(entity).arrived);
    floor.report(entity, Visit.Outcome.ABANDONED);
    floor.moving.afterAbandoning(entity, at);
    fill(at);
  }

  /** Gives free servers work, and free places to entities blocked upstream. */
  void fill(StationState at) {
    if (at.workers != null) {
      dispatch(at.workers);
    } else {
      while (canBegin(at)) {
        begin(at);
      }
    }
    if (at.blocked.size() > 0) {
      floor.moving.admitBlocked(at);
    }
  }

  void dispatch(PoolState pool) {
    while (pool.hasFree()) {
      StationState best = null;
      for (int index : pool.stations) {
        StationState at = floor.stations[index];
        best =
            canBegin(at) && (best == null || precedes(at.queue.first(), best.queue.first()))
                ? at
                : best;
      }
      if (best == null) {
        break;
      }
      begin(best);
    }
    for (int index : pool.stations) {
      floor.moving.admitBlocked(floor.stations[index]);
    }
  }

  private boolean precedes(int a, int b) {
    return floor.rank(a) == floor.rank(b)
        ? entities.get(a).arrived < entities.get(b).arrived
        : floor.rank(a) < floor.rank(b);
  }

  private boolean canBegin(StationState at) {
    return at.queue.size() > 0
        && at.hasFreeServer()
        && (at.rules.batch() == null || Batches.isReady(floor, at));
  }

  /** Gives the first in the queue a server. */
  void begin(StationState at) {
    int entity = take(at);
    int source = entities.get(entity).source;
    boolean changed =
        at.changeovers == null || at.changeovers.take(source, at.servers() - at.taken);
    boolean fresh = Double.isNaN(entities.get(entity).started);
    at.taken++;
    occupy(entity, at);
    if (at.rules.batch() != null && fresh && entities.get(entity).mate == Entities.NONE) {
      Batches.gather(floor, at, entity);
    }
    DurationStream setup = StationStreams.of(at.draws.setup, source);
    if (setup != null && changed && fresh) {
      entities.get(entity).begun = floor.now;
      runUntil(entity, Entity.IN_SETUP, floor.now + setup.next(floor.now));
    } else {
      start(entity, at);
    }
  }

  /** Takes the first out of the queue. The books go on counting it as waiting. */
  int take(StationState at) {
    int entity = at.queue.first();
    at.queue.remove(entity, floor.rank(entity));
    agenda.cancelTimer(entities.get(entity));
    return entity;
  }

  /** Books a task on a server that has been taken for it. */
  void occupy(int task, StationState at) {
    if (at.workers != null) {
      at.workers.taken++;
    }
    if (at.tasks != null) {
      at.tasks.add(task);
    }
    floor.ledger(task).changeBusy(floor.now, 1);
  }

  /** Undoes {@link #occupy}. */
  void unoccupy(int task, StationState at) {
    if (at.workers != null) {
      at.workers.taken--;
    }
    if (at.tasks != null) {
      at.tasks.remove(task, 0);
    }
    floor.ledger(task).changeBusy(floor.now, -1);
  }

  private void start(int lead, StationState at) {
    double now = floor.now;
    if (Double.isNaN(entities.get(lead).started)) {
      entities.get(lead).work *= at.draws.service(entities.get(lead).source).scale(now);
    }
    for (int entity = lead; entity != Entities.NONE; entity = entities.get(entity).mate) {
      TotalsAccumulator ledger = at.ledgers[entities.get(entity).source];
      ledger.changeWaiting(now, -1);
      if (Double.isNaN(entities.get(entity).started)) {
        entities.get(entity).started = now;
        ledger.started(now - entities.get(entity).arrived, at.rules.answerWithin());
      }
    }
    runUntil(lead, Entity.IN_SERVICE, now + entities.get(lead).work);
  }

  void runUntil(int task, byte state, double due) {
    entities.get(task).state = state;
    entities.get(task).due = due;
    agenda.setTimer(due, FlowEventQueue.END, entities.get(task));
  }

  /** A server's task is done. */
  void end(int task) {
    StationState at = floor.at(task);
    entities.get(task).timer = Entities.NONE;
    if (entities.get(task).state == Entity.IN_SETUP) {
      start(task, at);
      return;
    }
    unoccupy(task, at);
    if (entities.get(task).state == Entity.WRAP_UP) {
      free(at, entities.get(task).source);
      entities.remove(entities.get(task));
    } else {
      for (int entity = task; entity != Entities.NONE; entity = entities.get(entity).mate) {
        floor.ledger(entity).completed();
        floor.report(entity, Visit.Outcome.SERVED);
      }
      if (at.workers != null
          && StationStreams.of(at.draws.wrapUp, entities.get(task).source) != null) {
        // The worker stays for the wrap-up, however long the entity takes to leave.
        at.workers.taken++;
        at.workers.lingering++;
      }
      floor.moving.send(task, at);
    }
    fill(at);
  }

  /** The last entity has left a server, which may have work to wrap up. */
  void vacate(StationState at, int source) {
    DurationStream wrapUp = StationStreams.of(at.draws.wrapUp, source);
    if (wrapUp == null) {
      free(at, source);
      return;
    }
    if (at.workers != null && at.workers.lingering > 0) {
      at.workers.taken--;
      at.workers.lingering--;
    }
    int task = entities.create(source, 0, floor.now).slot;
    enter(task, at, floor.now);
    occupy(task, at);
    runUntil(task, Entity.WRAP_UP, floor.now + wrapUp.next(floor.now));
  }

  void free(StationState at, int source) {
    at.release(floor.now);
    if (at.changeovers != null) {
      at.changeovers.free(source);
    }
  }
}
