package dev.gemel.des.flow;

import java.util.Arrays;

/** Entities in order of rank (0 first), then of arrival, linked through {@link Entities}. */
final class Line {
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

  Line(Line other, Entities entities) {
    this.entities = entities;
    first = other.first.clone();
    last = other.last.clone();
    size = other.size;
  }

  int size() {
    return size;
  }

  /** The entity whose turn is next; the line must not be empty. */
  int first() {
    int rank = 0;
    while (first[rank] == Entities.NONE) {
      rank++;
    }
    return first[rank];
  }

  void add(int entity, int rank) {
    link(last[rank], entity, rank);
    link(entity, Entities.NONE, rank);
    size++;
  }

  void remove(int entity, int rank) {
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
