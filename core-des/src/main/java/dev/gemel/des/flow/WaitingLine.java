package dev.gemel.des.flow;

/** The entities that wait at a station, in order of rank (0 first) and then of its discipline. */
sealed interface WaitingLine permits FifoQueue, ShortestFirstQueue {
  int size();

  /** The entity whose turn is next; the line must not be empty. */
  int first();

  /** Adds an entity in its turn, or with {@code ahead}, before the others of its rank. */
  void add(int entity, int rank, boolean ahead);

  void remove(int entity, int rank);

  WaitingLine copy(Entities entities);
}
