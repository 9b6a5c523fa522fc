package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

/**
 * Stops services for a higher priority or for the end of a shift. The entity goes to the head of
 * its priority in the queue, even if that has no place, and does not abandon it.
 */
final class Preemptions {
  private Preemptions() {}

  /** Lets those at the head of the queue take servers from lower priorities. */
  static void preempt(RunState floor, StationState at) {
    while (at.rules.preemption() != Rules.Interruption.FINISH
        && at.queue.size() > 0
        && !at.canServe()
        && at.taken <= at.servers()) {
      int victim = victim(floor, at, floor.rank(at.queue.first()));
      if (victim == Entities.NONE || (at.rules.batch() != null && !Batches.isReady(floor, at))) {
        return;
      }
      stop(floor, at, victim, at.rules.preemption());
      floor.serving.begin(at);
    }
  }

  /** Stops the services that the shift has no servers for. */
  static void shed(RunState floor, StationState at) {
    while (at.rules.inHand() != Rules.Interruption.FINISH && at.taken > at.servers()) {
      int victim = victim(floor, at, -1);
      if (victim == Entities.NONE) {
        return;
      }
      stop(floor, at, victim, at.rules.inHand());
    }
  }

  /** Of the running tasks behind this rank, the last to begin in the lowest priority. */
  static int victim(RunState floor, StationState at, int rank) {
    Entities entities = floor.entities;
    int victim = Entities.NONE;
    int lowest = rank + 1;
    for (int task = requireNonNull(at.tasks).firstOrNone();
        task != Entities.NONE;
        task = entities.get(task).next) {
      if (entities.get(task).state != Entity.WRAP_UP
          && entities.get(task).timer != Entities.NONE
          && floor.rank(task) >= lowest
          && entities.get(task).due > floor.now) {
        victim = task;
        lowest = floor.rank(task);
      }
    }
    return victim;
  }

  private static void stop(RunState floor, StationState at, int lead, Rules.Interruption rule) {
    Entities entities = floor.entities;
    floor.agenda.cancelTimer(entities.get(lead));
    floor.serving.unoccupy(lead, at);
    at.release(floor.now);
    if (entities.get(lead).state == Entity.IN_SERVICE) {
      entities.get(lead).work =
          rule == Rules.Interruption.RESUME
              ? entities.get(lead).due - floor.now
              : entities.get(lead).work;
      for (int entity = lead; entity != Entities.NONE; entity = entities.get(entity).mate) {
        floor.ledger(entity).changeWaiting(floor.now, 1);
      }
    }
    floor.serving.enqueue(lead, at, true);
  }
}
