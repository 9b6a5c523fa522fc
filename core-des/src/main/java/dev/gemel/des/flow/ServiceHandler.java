package dev.gemel.des.flow;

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
    return at.canServe()
        || (at.rules.preemption() != Rules.Interruption.FINISH
            && Preemptions.victim(run, at, run.rank(entity)) != null);
  }

  /** An entity arrives at a station that has room for it. */
  void join(Entity entity, StationState at) {
    double patience = starter.arrive(entity, at, at.classOf(entity), run.now);
    if (at.directStart && at.hasFreeServer() && at.queue.size() == 0) {
      starter.seizeAndStart(entity, at, at.classOf(entity), run.now, 0);
    } else if (balks(entity, at)) {
      lose(entity);
    } else {
      makeWait(entity, at, patience);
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
    run.remove(entity, false);
  }

  /** Makes an entity wait for its kit or for a server. The parts of a kit never abandon. */
  void makeWait(Entity entity, StationState at, double patience) {
    run.totals(entity).changeWaiting(run.now, 1);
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
  }

  /** Takes out the head of the queue. The totals count it as waiting until its service starts. */
  Entity dequeue(StationState at) {
    Entity entity = at.queue.first();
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
    Preemptions.stopExcess(run, at);
    dispatch(at);
    Preemptions.preempt(run, at);
  }

  /** Gives work to free servers, and free waiting places to entities blocked upstream. */
  void dispatch(StationState at) {
    if (at.pool != null) {
      dispatch(at.pool);
    } else {
      while (canServeNext(at)) {
        serveNext(at);
      }
    }
    run.movement.admitBlocked(at);
  }

  void dispatch(PoolState pool) {
    while (pool.hasFree()) {
      StationState best = null;
      for (int index : pool.stations) {
        StationState at = run.stations[index];
        if (canServeNext(at) && (best == null || precedes(at.queue.first(), best.queue.first()))) {
          best = at;
        }
      }
      if (best == null) {
        break;
      }
      serveNext(best);
    }
    for (int index : pool.stations) {
      run.movement.admitBlocked(run.stations[index]);
    }
  }

  private boolean precedes(Entity a, Entity b) {
    return run.rank(a) == run.rank(b) ? a.arrived < b.arrived : run.rank(a) < run.rank(b);
  }

  private boolean canServeNext(StationState at) {
    return at.queue.size() > 0
        && at.hasFreeServer()
        && (at.rules.batch() == null || Batches.isReady(run, at));
  }

  /** Gives the head of the queue a server, for its set-up if it needs one or else its service. */
  void serveNext(StationState at) {
    Entity entity = dequeue(at);
    boolean needsSetup =
        at.changeovers == null || at.changeovers.take(entity.source, at.servers() - at.taken);
    starter.seize(entity, at, run.now);
    if (at.rules.batch() != null && !Batches.isFormed(entity)) {
      Batches.gather(run, at, entity);
    }
    DurationStream setup = at.streams.setup[entity.source];
    if (setup != null && needsSetup && !entity.hasStarted()) {
      entity.stageBegan = run.now;
      starter.scheduleEnd(entity, Entity.IN_SETUP, run.now + setup.next(run.now));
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
      free(at, task.source);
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
    dispatch(at);
  }

  /** The last entity has left a server, which wraps up or becomes free. */
  void vacate(StationState at, int source) {
    DurationStream wrapUp = at.streams.wrapUp[source];
    if (wrapUp == null) {
      free(at, source);
      return;
    }
    if (at.pool != null && at.pool.reserved > 0) {
      at.pool.taken--;
      at.pool.reserved--;
    }
    Entity task = run.entities.create(source, 0, run.now);
    task.enter(at, run.now);
    starter.occupy(task, at, run.now);
    starter.scheduleEnd(task, Entity.WRAP_UP, run.now + wrapUp.next(run.now));
  }

  private void free(StationState at, int source) {
    at.releaseServer(run.now);
    if (at.changeovers != null) {
      at.changeovers.free(source);
    }
  }
}
