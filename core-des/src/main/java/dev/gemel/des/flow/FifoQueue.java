package dev.gemel.des.flow;

import java.util.Arrays;

/** Entities in order of rank (0 first), then of arrival, linked through {@link Entities}. */
final class FifoQueue implements WaitingLine {
  private final Entities entities;
  private final int[] first;
  private final int[] last;
  private int size;

  FifoQueue(Entities entities, int ranks) {
    this.entities = entities;
    first = new int[ranks];
    Arrays.fill(first, Entities.NONE);
    last = first.clone();
  }

  private FifoQueue(FifoQueue other, Entities entities) {
    this.entities = entities;
    first = other.first.clone();
    last = other.last.clone();
    size = other.size;
  }

  @Override
  public FifoQueue copy(Entities others) {
    return new FifoQueue(this, others);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int first() {
    int rank = 0;
    while (first[rank] == Entities.NONE) {
      rank++;
    }
    return first[rank];
  }

  /** In a line of one rank, as are the next two. */
  int firstOrNone() {
    return first[0];
  }

  void add(int entity) {
    add(entity, 0, false);
  }

  int removeFirst() {
    int entity = first[0];
    remove(entity, 0);
    return entity;
  }

  @Override
  public void add(int entity, int rank, boolean ahead) {
    int behind = ahead ? first[rank] : Entities.NONE;
    link(ahead ? Entities.NONE : last[rank], entity, rank);
    link(entity, behind, rank);
    size++;
  }

  @Override
  public void remove(int entity, int rank) {
    link(entities.get(entity).previous, entities.get(entity).next, rank);
    size--;
  }

  void clear() {
    Arrays.fill(first, Entities.NONE);
    Arrays.fill(last, Entities.NONE);
    size = 0;
  }

  /** As {@link #add}, at the back. */
  void append(Entity entity, int rank) {
    entity.next = Entities.NONE;
    link(last[rank], entity.slot, rank);
    last[rank] = entity.slot;
    size++;
  }

  /** Takes out the one whose turn is next. */
  Entity poll() {
    int rank = 0;
    while (first[rank] == Entities.NONE) {
      rank++;
    }
    Entity entity = entities.get(first[rank]);
    link(Entities.NONE, entity.next, rank);
    size--;
    return entity;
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
