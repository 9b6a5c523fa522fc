package dev.gemel.des.flow;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One FIFO queue for each rank (0 first), as lists that are linked through the entities. */
final class FifoQueue implements WaitingLine {
  private final Entities entities;
  private final int[] first;
  private final int[] last;
  private int size;

  FifoQueue(Entities entities, int ranks) {
    this.entities = entities;
    first = new int[ranks];
    last = new int[ranks];
    clear();
  }

  @Override
  public FifoQueue copy(RunState other) {
    return copy(other.entities);
  }

  FifoQueue copy(Entities others) {
    FifoQueue copy = new FifoQueue(others, first.length);
    System.arraycopy(first, 0, copy.first, 0, first.length);
    System.arraycopy(last, 0, copy.last, 0, last.length);
    copy.size = size;
    return copy;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Entity first() {
    return entities.get(first[firstRank()]);
  }

  @Nullable Entity firstOrNull() {
    return size == 0 ? null : first();
  }

  @Nullable Entity firstOf(int rank) {
    return entities.find(first[rank]);
  }

  /** The entity whose turn follows that of one with this rank. */
  @Nullable Entity after(Entity entity, int rank) {
    int next = entity.next;
    for (int lower = rank + 1; next == Entities.NONE && lower < first.length; lower++) {
      next = first[lower];
    }
    return entities.find(next);
  }

  Entity removeFirst() {
    int rank = firstRank();
    Entity entity = entities.get(first[rank]);
    link(Entities.NONE, entity.next, rank);
    size--;
    return entity;
  }

  /** Appends to a queue that has one rank. */
  void add(Entity entity) {
    add(entity, 0, false);
  }

  @Override
  public void add(Entity entity, int rank, boolean ahead) {
    int behind = ahead ? first[rank] : Entities.NONE;
    link(ahead ? Entities.NONE : last[rank], entity.slot, rank);
    link(entity.slot, behind, rank);
    size++;
  }

  @Override
  public void remove(Entity entity, int rank) {
    link(entity.previous, entity.next, rank);
    size--;
  }

  void clear() {
    Arrays.fill(first, Entities.NONE);
    Arrays.fill(last, Entities.NONE);
    size = 0;
  }

  private int firstRank() {
    int rank = 0;
    while (first[rank] == Entities.NONE) {
      rank++;
    }
    return rank;
  }

  private void link(int ahead, int behind, int rank) {
    if (ahead == Entities.NONE) {
      first[rank] = behind;
    } else {
      entities.get(ahead).next = behind;
    }
    if (behind == Entities.NONE) {
      last[rank] = ahead;
    } else {
      entities.get(behind).previous = ahead;
    }
  }
}
