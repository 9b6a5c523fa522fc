package dev.gemel.des.flow;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The entities in a network, in slots that are reused. A wrap-up takes a slot too, and so does the
 * placeholder of a server that several leaving entities share; both have the id 0.
 */
final class Entities extends Copyable<Entities> {
  static final int NONE = -1;

  /** The first {@code used} have been used in this run. Later ones may remain from another. */
  private Entity[] slots = new Entity[16];

  private int used;
  private int firstFree = NONE;
  private int count;

  Entities copy() {
    Entities copy = shallowCopy();
    copy.slots = new Entity[slots.length];
    for (int slot = 0; slot < used; slot++) {
      copy.slots[slot] = slots[slot].shallowCopy();
    }
    return copy;
  }

  Entity get(int slot) {
    return slots[slot];
  }

  /** Follows a link, which may be {@link #NONE}. */
  @Nullable Entity find(int link) {
    return link == NONE ? null : slots[link];
  }

  /** The contents of all used slots, including those that are {@link Entity#FREE} again. */
  Entity[] all() {
    return Arrays.copyOf(slots, used);
  }

  Entity create(int source, long id, double created) {
    Entity entity = firstFree == NONE ? unused() : slots[firstFree];
    firstFree = entity.next;
    count++;
    entity.id = id;
    entity.source = source;
    entity.created = created;
    entity.piece = 0;
    entity.step = 0;
    entity.nextInGroup = NONE;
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

  /** Inserts an entity and its own group right behind a lead. */
  void attach(Entity entity, Entity lead) {
    Entity last = entity;
    while (last.hasGroup()) {
      last = slots[last.nextInGroup];
    }
    entity.state = Entity.GROUPED;
    last.nextInGroup = lead.nextInGroup;
    lead.nextInGroup = entity.slot;
  }

  private Entity unused() {
    slots = used < slots.length ? slots : Arrays.copyOf(slots, 2 * used);
    if (slots[used] == null) {
      slots[used] = new Entity(used);
    }
    slots[used].next = NONE;
    return slots[used++];
  }
}
