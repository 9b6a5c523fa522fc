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
    entity.work = inputs.service().unscaled();
    return inputs.patience() == null ? Double.NaN : inputs.patience().next(now);
  }

  /** Takes a server for a task. The caller decides whether one must be free. */
  void seize(Entity task, StationState at, double now) {
    at.takeServer(now);
    occupy(task, at, now);
  }

  /** Puts a task on a server that is already taken. */
  void occupy(Entity task, StationState at, double now) {
    if (at.pool != null) {
      at.pool.taken++;
    }
    if (at.tasks != null) {
      at.tasks.add(task);
    }
    at.classOf(task).totals().changeBusy(now, 1);
  }

  /** Undoes {@link #occupy}. The server stays taken until the entity has left it. */
  void unoccupy(Entity task, StationState at, double now) {
    if (at.pool != null) {
      at.pool.taken--;
    }
    if (at.tasks != null) {
      at.tasks.remove(task, 0);
    }
    at.classOf(task).totals().changeBusy(now, -1);
  }

  /**
   * Starts or resumes the service of a queued entity that has a server, and of its batch or kit.
   */
  void start(Entity lead, StationState at, double now) {
    for (Entity entity = lead; entity != null; entity = entities.find(entity.nextInGroup)) {
      at.classOf(entity).totals().changeWaiting(now, -1);
      endWait(entity, at.classOf(entity), now, entity == lead);
    }
    scheduleEnd(lead, Entity.IN_SERVICE, now + lead.work);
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
