package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

/** Forms the batches of a station whose servers take several entities at once. */
final class Batches {
  private Batches() {}

  /** Whether a batch may start. If not, the station is woken when its first has waited enough. */
  static boolean isReady(RunState floor, StationState at) {
    Rules.Batch batch = requireNonNull(at.rules.batch());
    int first = at.queue.first();
    double deadline = floor.entities.get(first).arrived + batch.longestWait();
    boolean formed =
        floor.entities.get(first).mate != Entities.NONE
            || !Double.isNaN(floor.entities.get(first).started);
    if (formed || at.queue.size() >= batch.least() || floor.now >= deadline) {
      return true;
    }
    if (Double.isFinite(deadline) && deadline != at.wake) {
      at.wake = deadline;
      floor.agenda.add(deadline, FlowEventQueue.WAKE, at.index);
    }
    return false;
  }

  /** Those next in the queue join a lead, up to a batch that was interrupted. */
  static void gather(RunState floor, StationState at, int lead) {
    Entities entities = floor.entities;
    int last = lead;
    for (int size = 1;
        size < requireNonNull(at.rules.batch()).size() && at.queue.size() > 0;
        size++) {
      int next = at.queue.first();
      if (entities.get(next).mate != Entities.NONE || !Double.isNaN(entities.get(next).started)) {
        return;
      }
      entities.attach(floor.serving.take(at), last);
      last = next;
    }
  }
}
