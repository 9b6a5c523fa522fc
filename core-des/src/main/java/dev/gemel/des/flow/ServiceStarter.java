package dev.gemel.des.flow;

/**
 * The steps that start a service, shared by the fast path, the general path and the initial state.
 *
 * <ol>
 *   <li>{@link #arrive} draws how much work an entity brings and how long it will wait.
 *   <li>{@link #seize} takes what serves it: a server, and a worker if the station needs one.
 *   <li>{@link #start} ends its wait, fixes the duration and schedules the end.
 * </ol>
 *
 * <p>A task is whatever occupies a server: a set-up, a service or a wrap-up.
 */
final class ServiceStarter {
  private final Entities entities;
  private final FlowEventQueue events;

  ServiceStarter(Entities entities, FlowEventQueue events) {
    this.entities = entities;
    this.events = events;
  }

  /** Counts an arrival and draws its work. Returns its patience, or NaN if it never abandons. */
  double arrive(Entity entity, StationState at, StationClass inputs, double now) {
    entity.enter(at, now);
    inputs.totals().arrived();
    entity.work = entity.draw = inputs.service().unscaled();
    return inputs.patience() == null ? Double.NaN : inputs.patience().next(entity, now);
  }

  /** Takes a server for a task. The caller decides whether one must be free. */
  void seize(Entity task, StationState at, double now) {
    take(task, at, now);
    occupy(task, at, now);
  }

  /** Takes the task's servers, without putting it to work on them. */
  void take(Entity task, StationState at, double now) {
    at.takeServers(at.units(task), now);
    if (at.dispatcher != null) {
      at.dispatcher.seize(at, task, now);
      share(task, at, now);
    }
  }

  /** Undoes {@link #take}. */
  void release(Entity task, StationState at, double now) {
    at.releaseServers(at.units(task), now);
    if (at.dispatcher != null) {
      at.dispatcher.release(task);
      share(task, at, now);
    }
  }

  private void share(Entity task, StationState at, double now) {
    if (at.shared) {
      ServerSharing.reschedule(entities, events, at, task, now);
    }
  }

  /** Puts a task on a server that is already taken. */
  void occupy(Entity task, StationState at, double now) {
    if (at.pool != null) {
      at.pool.taken++;
    }
    if (at.tasks != null) {
      at.tasks.add(task);
    }
    at.classOf(task).totals().changeBusy(now, at.units(task));
  }

  /** Undoes {@link #occupy}. The server stays taken until the entity has left it. */
  void unoccupy(Entity task, StationState at, double now) {
    if (at.pool != null) {
      at.pool.taken--;
    }
    if (at.tasks != null) {
      at.tasks.remove(task, 0);
    }
    at.classOf(task).totals().changeBusy(now, -at.units(task));
  }

  /**
   * Starts or resumes the service of a queued entity that has a server, and of its batch or kit.
   */
  void start(Entity lead, StationState at, double now) {
    boolean resumes = lead.hasStarted();
    for (Entity entity = lead; entity != null; entity = entities.find(entity.nextInGroup)) {
      at.classOf(entity).totals().changeWaiting(now, -1);
      endWait(entity, at.classOf(entity), now, entity == lead);
    }
    DurationStream service = at.classOf(lead).service();
    if (!resumes && (at.dispatcher != null || !service.plain)) {
      lead.work = service.duration(lead.draw, lead, speed(lead, at), now);
    }
    Machinery.ShortStops stops = at.station.machinery().shortStops();
    if (stops != null && !resumes) {
      lead.work += stops.delay(lead.work, now, at.streams.shortStops());
    }
    scheduleEnd(lead, Entity.IN_SERVICE, now + lead.work);
  }

  /** The speed at which a task's service goes from now. It notes the part that can change. */
  double speed(Entity task, StationState at) {
    task.speed = at.shared ? ServerSharing.speed(at, task) : 1;
    return at.dispatcher == null ? 1 : task.speed * at.dispatcher.speed(task);
  }

  /** Both steps at once, for a lone entity that needs only a server, of which one is free. */
  void seizeAndStart(
      Entity entity, StationState at, StationClass inputs, double now, int ofWaiting) {
    at.taken++;
    inputs.totals().change(now, ofWaiting, 1);
    endWait(entity, inputs, now, true);
    scheduleEnd(entity, Entity.IN_SERVICE, now + entity.work);
  }

  /** It does nothing for a service that was interrupted. The lead's work sets the duration. */
  private static void endWait(Entity entity, StationClass inputs, double now, boolean lead) {
    if (!entity.hasStarted()) {
      entity.started = now;
      entity.work *= lead ? inputs.service().scale(now) : 1;
      inputs.totals().started(now - entity.arrived, inputs.answerWithin());
    }
  }

  void scheduleEnd(Entity task, byte state, double due) {
    task.state = state;
    task.due = due;
    events.setTimer(due, FlowEventQueue.END, task);
  }
}
