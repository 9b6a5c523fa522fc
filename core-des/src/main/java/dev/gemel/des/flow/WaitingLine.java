package dev.gemel.des.flow;

/** The entities that wait at a station, in order of rank (0 first) and then of its discipline. */
sealed interface WaitingLine permits ClassQueues, FifoQueue, ShortestFirstQueue {
  int size();

  /** The entity whose turn is next; the queue must not be empty. */
  Entity first();

  /** Adds an entity in its turn, or with {@code ahead}, before the others of its rank. */
  void add(Entity entity, int rank, boolean ahead);

  void remove(Entity entity, int rank);

  /** A copy for a run whose entities have been copied. */
  WaitingLine copy(RunState other);
}
