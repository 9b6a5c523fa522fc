package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Interrupts services for a higher priority or at the end of a shift. The entity goes to the head
 * of its priority in the queue, even if the queue is full, and does not abandon.
 */
final class Preemptions {
  private Preemptions() {}

  /** Lets the entities at the head of the queue take servers from lower priorities. */
  static void preempt(RunState run, StationState at) {
    while (at.rules.preemption() != Rules.Interruption.FINISH
        && at.queue.size() > 0
        && !at.canServe()
        && at.taken <= at.servers()) {
      Entity victim = victim(run, at, run.rank(at.queue.first()));
      if (victim == null || (at.rules.batch() != null && !Batches.isReady(run, at))) {
        return;
      }
      interrupt(run, at, victim, at.rules.preemption());
      run.service.serve(at, at.queue.first());
    }
  }

  /** Interrupts the services that the shift has no servers for. */
  static void stopExcess(RunState run, StationState at) {
    while (at.rules.inHand() != Rules.Interruption.FINISH && at.taken > at.servers()) {
      Entity victim = victim(run, at, -1);
      if (victim == null) {
        return;
      }
      interrupt(run, at, victim, at.rules.inHand());
    }
  }

  /** Of the running tasks that rank below this, the last to have begun in the lowest priority. */
  static @Nullable Entity victim(RunState run, StationState at, int rank) {
    Entity victim = null;
    int lowest = rank + 1;
    Entity first = requireNonNull(at.tasks).firstOrNull();
    for (Entity task = first; task != null; task = run.entities.find(task.next)) {
      if (task.state != Entity.WRAP_UP
          && task.timer != Entities.NONE
          && run.rank(task) >= lowest
          && task.due > run.now) {
        victim = task;
        lowest = run.rank(task);
      }
    }
    return victim;
  }

  private static void interrupt(
      RunState run, StationState at, Entity lead, Rules.Interruption rule) {
    run.events.cancelTimer(lead);
    run.starter.unoccupy(lead, at, run.now);
    run.starter.release(lead, at, run.now);
    if (lead.state == Entity.IN_SERVICE) {
      lead.work = rule == Rules.Interruption.RESUME ? lead.due - run.now : lead.work;
      for (Entity entity = lead; entity != null; entity = run.entities.find(entity.nextInGroup)) {
        run.totals(entity).changeWaiting(run.now, 1);
      }
    }
    run.service.enqueue(lead, at, true);
  }
}
