package dev.gemel.des.flow;

import java.util.Arrays;

/** A line in order of rank, then of work, then of arrival: a binary heap that knows its places. */
final class ShortestFirstQueue implements WaitingLine {
  private final Entities entities;
  private int[] heap = new int[16];
  private int size;

  ShortestFirstQueue(Entities entities) {
    this.entities = entities;
  }

  @Override
  public WaitingLine copy(Entities others) {
    ShortestFirstQueue copy = new ShortestFirstQueue(others);
    copy.heap = heap.clone();
    copy.size = size;
    return copy;
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int first() {
    return heap[0];
  }

  /** The links that other lines use hold an entity's rank and its place here. */
  @Override
  public void add(int entity, int rank, boolean ahead) {
    heap = size < heap.length ? heap : Arrays.copyOf(heap, 2 * size);
    entities.get(entity).next = 2 * rank + (ahead ? 0 : 1);
    settle(entity, size++);
  }

  @Override
  public void remove(int entity, int rank) {
    int last = heap[--size];
    if (last != entity) {
      settle(last, entities.get(entity).previous);
    }
  }

  private void settle(int entity, int from) {
    int hole = from;
    while (hole > 0 && precedes(entity, heap[(hole - 1) / 2])) {
      put(heap[(hole - 1) / 2], hole);
      hole = (hole - 1) / 2;
    }
    for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      child += child + 1 < size && precedes(heap[child + 1], heap[child]) ? 1 : 0;
      if (!precedes(heap[child], entity)) {
        break;
      }
      put(heap[child], hole);
      hole = child;
    }
    put(entity, hole);
  }

  private void put(int entity, int place) {
    heap[place] = entity;
    entities.get(entity).previous = place;
  }

  private boolean precedes(int a, int b) {
    if (entities.get(a).next != entities.get(b).next) {
      return entities.get(a).next < entities.get(b).next;
    }
    return entities.get(a).work == entities.get(b).work
        ? entities.get(a).arrived < entities.get(b).arrived
        : entities.get(a).work < entities.get(b).work;
  }
}
