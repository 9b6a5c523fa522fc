package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

/** Forms the batches of a station whose servers take several entities at once. */
final class Batches {
  private Batches() {}

  /**
   * Whether a batch may start. If not, a check is scheduled for when its first has waited enough.
   */
  static boolean isReady(RunState run, StationState at) {
    Rules.Batch batch = requireNonNull(at.rules.batch());
    Entity first = at.queue.first();
    double deadline = first.arrived + batch.longestWait();
    if (isFormed(first) || at.queue.size() >= batch.least() || run.now >= deadline) {
      return true;
    }
    if (Double.isFinite(deadline) && deadline != at.batchDeadline) {
      at.batchDeadline = deadline;
      run.events.add(deadline, FlowEventQueue.RECHECK, at.index);
    }
    return false;
  }

  /** Whether a waiting entity leads a batch that was formed earlier and then interrupted. */
  static boolean isFormed(Entity entity) {
    return entity.hasGroup() || entity.hasStarted();
  }

  /** Fills the lead's batch from the head of the queue, stopping at an interrupted batch. */
  static void gather(RunState run, StationState at, Entity lead) {
    int room = requireNonNull(at.rules.batch()).size() - 1;
    for (Entity last = lead;
        room > 0 && at.queue.size() > 0 && !isFormed(at.queue.first());
        room--) {
      Entity next = run.service.dequeue(at, at.queue.first());
      run.entities.attach(next, last);
      last = next;
    }
  }
}
