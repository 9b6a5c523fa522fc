package dev.gemel.des.flow;

import java.util.Arrays;

/**
 * The entities in a network, in slots that are used again. A wrap-up, and the server under several
 * entities that are leaving it, take a slot too.
 */
final class Entities {
  static final int NONE = -1;

  /** Filled up to {@code made}, of which {@code used} have been used since the start. */
  private Entity[] slots;

  private int made;
  private int used;
  private int firstFree = NONE;
  private int count;

  Entities() {
    slots = new Entity[16];
  }

  Entities(Entities other) {
    slots = new Entity[other.slots.length];
    for (; made < other.used; made++) {
      slots[made] = new Entity(other.slots[made]);
    }
    used = other.used;
    firstFree = other.firstFree;
    count = other.count;
  }

  Entity get(int slot) {
    return slots[slot];
  }

  Entity create(int source, long id, double born) {
    Entity entity = firstFree == NONE ? unused() : slots[firstFree];
    firstFree = entity.next;
    count++;
    entity.id = id;
    entity.source = source;
    entity.born = born;
    entity.piece = 0;
    entity.step = 0;
    entity.mate = NONE;
    entity.timer = NONE;
    return entity;
  }

  void remove(Entity entity) {
    entity.state = Entity.FREE;
    entity.next = firstFree;
    firstFree = entity.slot;
    count--;
  }

  void clear() {
    firstFree = NONE;
    used = 0;
    count = 0;
  }

  int count() {
    return count;
  }

  /** Every entity's slot is below this. */
  int slots() {
    return used;
  }

  /** Puts an entity and its mates behind a lead. */
  void attach(int entity, int lead) {
    Entity last = slots[entity];
    while (last.mate != NONE) {
      last = slots[last.mate];
    }
    slots[entity].state = Entity.HELD;
    last.mate = slots[lead].mate;
    slots[lead].mate = entity;
  }

  private Entity unused() {
    if (used == made) {
      slots = made < slots.length ? slots : Arrays.copyOf(slots, 2 * made);
      slots[made] = new Entity(made);
      made++;
    }
    slots[used].next = NONE;
    return slots[used++];
  }
}
