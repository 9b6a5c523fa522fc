package dev.gemel.des.flow;

import java.util.Arrays;

/**
 * A queue in order of rank, then of work, then of arrival: an indexed binary heap. It has no use
 * for an entity's links, so {@code next} holds its rank and {@code previous} its heap position.
 */
final class ShortestFirstQueue implements WaitingLine {
  private final Entities entities;
  private int[] heap = new int[16];
  private int size;

  ShortestFirstQueue(Entities entities) {
    this.entities = entities;
  }

  @Override
  public WaitingLine copy(RunState other) {
    ShortestFirstQueue copy = new ShortestFirstQueue(other.entities);
    copy.heap = heap.clone();
    copy.size = size;
    return copy;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public Entity first() {
    return at(0);
  }

  @Override
  public void add(Entity entity, int rank, boolean ahead) {
    heap = size < heap.length ? heap : Arrays.copyOf(heap, 2 * size);
    entity.next = 2 * rank + (ahead ? 0 : 1);
    sift(entity, size++);
  }

  @Override
  public void remove(Entity entity, int rank) {
    Entity last = at(--size);
    if (last != entity) {
      sift(last, entity.previous);
    }
  }

  private void sift(Entity entity, int from) {
    int hole = from;
    while (hole > 0 && precedes(entity, at((hole - 1) / 2))) {
      put(at((hole - 1) / 2), hole);
      hole = (hole - 1) / 2;
    }
    for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      child += child + 1 < size && precedes(at(child + 1), at(child)) ? 1 : 0;
      if (!precedes(at(child), entity)) {
        break;
      }
      put(at(child), hole);
      hole = child;
    }
    put(entity, hole);
  }

  private Entity at(int position) {
    return entities.get(heap[position]);
  }

  private void put(Entity entity, int position) {
    heap[position] = entity.slot;
    entity.previous = position;
  }

  private static boolean precedes(Entity a, Entity b) {
    if (a.next != b.next) {
      return a.next < b.next;
    }
    return a.work == b.work ? a.arrived < b.arrived : a.work < b.work;
  }
}
