package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * One FIFO queue for each class. The next of all is the head with the highest priority, which may
 * grow with the wait (Kleinrock, 1964), and among equals the one that has waited longest.
 */
final class ClassQueues implements WaitingLine {
  private final RunState run;
  private final int station;
  private final FifoQueue queues;

  ClassQueues(RunState run, int station) {
    this(run, station, new FifoQueue(run.entities, run.sources.length));
  }

  private ClassQueues(RunState run, int station, FifoQueue queues) {
    this.run = run;
    this.station = station;
    this.queues = queues;
  }

  @Override
  public WaitingLine copy(RunState other) {
    return new ClassQueues(other, station, queues.copy(other.entities));
  }

  @Override
  public int size() {
    return queues.size();
  }

  @Override
  public Entity first() {
    Entity best = null;
    for (int source = 0; source < run.sources.length; source++) {
      Entity head = head(source);
      best = head != null && (best == null || precedes(head, best)) ? head : best;
    }
    return requireNonNull(best);
  }

  @Nullable Entity head(int source) {
    return queues.firstOf(source);
  }

  boolean precedes(Entity a, Entity b) {
    int order = Double.compare(priority(a), priority(b));
    return order == 0 ? a.arrived < b.arrived : order > 0;
  }

  private double priority(Entity entity) {
    Double perLevel = run.stations[station].rules.aging().of(entity.source);
    return run.sources[entity.source].priority
        + (perLevel == null ? 0 : (run.now - entity.arrived) / perLevel);
  }

  @Override
  public void add(Entity entity, int rank, boolean ahead) {
    queues.add(entity, entity.source, ahead);
  }

  @Override
  public void remove(Entity entity, int rank) {
    queues.remove(entity, entity.source);
  }
}
