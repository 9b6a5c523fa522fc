package dev.gemel.des.flow;

import org.jspecify.annotations.Nullable;

/** The general path within a station: waiting, set-up, service and wrap-up. */
final class ServiceHandler {
  private final RunState run;
  private final ServiceStarter starter;

  ServiceHandler(RunState run) {
    this.run = run;
    starter = run.starter;
  }

  /** Whether the station would admit this entity now. */
  boolean hasRoom(StationState at, Entity entity) {
    return at.queue.size() < at.rules.queueLimit() || canGetServer(entity, at);
  }

  private boolean canGetServer(Entity entity, StationState at) {
    if (at.dispatcher != null) {
      return at.hasWorker() && at.dispatcher.admits(run, at, entity);
    }
    return at.canServe()
        || (at.rules.preemption() != Rules.Interruption.FINISH
            && Preemptions.victim(run, at, run.rank(entity)) != null);
  }

  /** An entity arrives at a station that has room for it. */
  void join(Entity entity, StationState at) {
    if (run.readsEntities) {
      entity.history = VisitHistory.plus(entity.history, at.index);
      entity.queueMet = at.queue.size();
      entity.team = -1;
    }
    double patience = starter.arrive(entity, at, at.classOf(entity), run.now);
    if (at.directStart && at.hasFreeServer() && at.queue.size() == 0) {
      starter.seizeAndStart(entity, at, at.classOf(entity), run.now, 0);
    } else if (at.dispatcher != null
        && at.pool == null
        && at.dispatcher.startsAtOnce(run, at, entity)) {
      run.totals(entity).changeWaiting(run.now, 1);
      begin(entity, at);
    } else if (entity.id != run.patient && balks(entity, at)) {
      lose(entity);
    } else {
      makeWait(entity, at, entity.id == run.patient ? Double.NaN : patience);
      if (!at.directStart) {
        dispatch(at);
        Preemptions.preempt(run, at);
      }
    }
  }

  private boolean balks(Entity entity, StationState at) {
    Schedule chances = at.station.balking();
    return chances != null
        && !canGetServer(entity, at)
        && at.streams.choices().uniform() < chances.at(at.queue.size());
  }

  /** Turns away an entity that has been counted as an arrival. */
  void lose(Entity entity) {
    run.totals(entity).lost();
    run.report(entity, Visit.Outcome.LOST);
    Orbit.leave(run, entity, run.stations[entity.station], false);
  }

  /** Makes an entity wait for its kit or for a server. The parts of a kit never abandon. */
  void makeWait(Entity entity, StationState at, double patience) {
    run.totals(entity).changeWaiting(run.now, 1);
    if (at.rules.order() == Rules.Order.SHORTEST_FIRST) {
      entity.work = at.classOf(entity).service().work(entity.draw, entity, run.now);
    }
    Entity lead = at.kits == null ? entity : at.kits.add(entity);
    if (lead != null) {
      enqueue(lead, at, at.rules.order() == Rules.Order.LAST_COME);
      if (!Double.isNaN(patience) && at.kits == null) {
        run.events.setTimer(run.now + patience, FlowEventQueue.ABANDON, entity);
      }
    }
  }

  void enqueue(Entity entity, StationState at, boolean ahead) {
    entity.state = Entity.WAITING;
    at.queue.add(entity, run.rank(entity), ahead);
    if (at.dispatcher != null) {
      at.dispatcher.queued(run, at, entity);
    }
  }

  /** Takes an entity out of the queue. The totals count it as waiting until its service starts. */
  Entity dequeue(StationState at, Entity entity) {
    at.queue.remove(entity, run.rank(entity));
    run.events.cancelTimer(entity);
    return entity;
  }

  void abandon(Entity entity) {
    StationState at = run.stations[entity.station];
    TotalsAccumulator totals = run.totals(entity);
    entity.timer = Entities.NONE;
    at.queue.remove(entity, run.rank(entity));
    totals.changeWaiting(run.now, -1);
    totals.abandoned();
    totals.waited(run.now - entity.arrived);
    run.report(entity, Visit.Outcome.ABANDONED);
    run.movement.afterAbandoning(entity, at);
    dispatch(at);
  }

  /** Stops and starts services after the number of working servers has changed. */
  void rebalance(StationState at) {
    if (at.dispatcher != null) {
      at.dispatcher.reconsider();
    }
    Preemptions.stopExcess(run, at);
    dispatch(at);
    Preemptions.preempt(run, at);
  }

  /** Gives work to free servers, and free waiting places to entities blocked upstream. */
  void dispatch(StationState at) {
    if (at.pool != null) {
      dispatch(at.pool);
    } else {
      for (Entity next = next(at); next != null; next = next(at)) {
        serve(at, next);
      }
    }
    run.movement.admitBlocked(at);
  }

  void dispatch(PoolState pool) {
    while (pool.hasFree()) {
      Entity best = null;
      for (int index : pool.stations) {
        Entity next = next(run.stations[index]);
        best = next != null && (best == null || precedes(next, best)) ? next : best;
      }
      if (best == null) {
        break;
      }
      serve(run.stations[best.station], best);
    }
    for (int index : pool.stations) {
      run.movement.admitBlocked(run.stations[index]);
    }
  }

  private boolean precedes(Entity a, Entity b) {
    return run.rank(a) == run.rank(b) ? a.arrived < b.arrived : run.rank(a) < run.rank(b);
  }

  /** The entity that can start now, if any can. */
  private @Nullable Entity next(StationState at) {
    if (at.queue.size() == 0) {
      return null;
    }
    if (at.dispatcher != null) {
      return at.dispatcher.next(run, at);
    }
    return at.hasFreeServer() && (at.rules.batch() == null || Batches.isReady(run, at))
        ? at.queue.first()
        : null;
  }

  void serve(StationState at, Entity waiting) {
    begin(dequeue(at, waiting), at);
  }

  /** Gives an entity a server, for its set-up if it needs one or else its service. */
  private void begin(Entity entity, StationState at) {
    boolean needsSetup =
        at.changeovers == null || at.changeovers.take(entity.source, at.servers() - at.taken);
    starter.seize(entity, at, run.now);
    if (at.rules.batch() != null && !Batches.isFormed(entity)) {
      Batches.gather(run, at, entity);
    }
    DurationStream setup = at.streams.setup[entity.source];
    double chance = at.station.machinery().setupChance();
    if (setup != null
        && !entity.hasStarted()
        && (chance < 1 ? at.streams.changeovers().uniform() < chance : needsSetup)) {
      entity.stageBegan = run.now;
      starter.scheduleEnd(entity, Entity.IN_SETUP, run.now + setup.next(entity, run.now));
    } else {
      starter.start(entity, at, run.now);
    }
  }

  /** A set-up, service or wrap-up ends. */
  void end(Entity task) {
    StationState at = run.stations[task.station];
    task.timer = Entities.NONE;
    if (task.state == Entity.IN_SETUP) {
      starter.start(task, at, run.now);
      return;
    }
    starter.unoccupy(task, at, run.now);
    if (task.state == Entity.WRAP_UP) {
      free(at, task);
      run.entities.remove(task);
    } else {
      for (Entity entity = task; entity != null; entity = run.entities.find(entity.nextInGroup)) {
        run.totals(entity).completed();
        run.report(entity, Visit.Outcome.SERVED);
      }
      if (at.pool != null && at.streams.wrapUp[task.source] != null) {
        // The worker stays for the wrap-up, however long the entity takes to leave.
        at.pool.taken++;
        at.pool.reserved++;
      }
      run.movement.send(task, at);
    }
    if (run.policy != null) {
      run.policy.beforeDispatch(at);
    }
    dispatch(at);
  }

  /** The last entity has left a server, which wraps up or becomes free. */
  void vacate(StationState at, Entity last) {
    DurationStream wrapUp = at.streams.wrapUp[last.source];
    if (wrapUp == null) {
      free(at, last);
      return;
    }
    if (at.pool != null && at.pool.reserved > 0) {
      at.pool.taken--;
      at.pool.reserved--;
    }
    Entity task = run.entities.create(last.source, 0, run.now);
    task.succeed(last);
    task.enter(at, run.now);
    starter.occupy(task, at, run.now);
    starter.scheduleEnd(task, Entity.WRAP_UP, run.now + wrapUp.next(task, run.now));
  }

  private void free(StationState at, Entity task) {
    starter.release(task, at, run.now);
    if (at.changeovers != null) {
      at.changeovers.free(task.source);
    }
  }
}
