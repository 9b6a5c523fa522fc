package dev.gemel.des.flow;

import java.util.Arrays;

/** Entities in order of rank (0 first), then of arrival, linked through {@link Entities}. */
final class Line implements WaitingLine {
  private final Entities entities;
  private final int[] first;
  private final int[] last;
  private int size;

  Line(Entities entities, int ranks) {
    this.entities = entities;
    first = new int[ranks];
    Arrays.fill(first, Entities.NONE);
    last = first.clone();
  }

  private Line(Line other, Entities entities) {
    this.entities = entities;
    first = other.first.clone();
    last = other.last.clone();
    size = other.size;
  }

  @Override
  public Line copy(Entities others) {
    return new Line(this, others);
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
    link(entities.previous[entity], entities.next[entity], rank);
    size--;
  }

  private void link(int ahead, int behind, int rank) {
    if (ahead == Entities.NONE) {
      first[rank] = behind;
    } else {
      entities.next[ahead] = behind;
    }
    if (behind == Entities.NONE) {
      last[rank] = ahead;
    } else {
      entities.previous[behind] = ahead;
    }
  }
}
