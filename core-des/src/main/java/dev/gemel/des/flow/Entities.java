package dev.gemel.des.flow;

import java.util.Arrays;

/** The entities in a network, as parallel arrays whose slots are used again. */
final class Entities {
  static final int NONE = -1;

  static final byte FREE = 0;
  static final byte WAITING = 1;
  static final byte IN_SERVICE = 2;

  /** On a server that is under repair. */
  static final byte PAUSED = 3;

  /** Served, but held on its server because the next station is full. */
  static final byte BLOCKED = 4;

  long[] id = new long[0];
  byte[] state = new byte[0];
  int[] source = new int[0];
  int[] station = new int[0];
  double[] arrived = new double[0];
  double[] started = new double[0];

  /** Unscaled service time while waiting; the end time in service; the time left while paused. */
  double[] work = new double[0];

  /** The ticket of the entity's pending event, or 0. */
  long[] ticket = new long[0];

  /** Links of the line that the entity stands in. {@code next} also links the free slots. */
  int[] next = new int[0];

  int[] previous = new int[0];

  private int firstFree = NONE;
  private int used;
  private int count;
  private long created;

  Entities() {
    copyArrays(this, 32);
  }

  Entities(Entities other) {
    copyArrays(other, other.id.length);
    firstFree = other.firstFree;
    used = other.used;
    count = other.count;
    created = other.created;
  }

  int create(int ofSource) {
    int entity = firstFree;
    if (entity != NONE) {
      firstFree = next[entity];
    } else {
      if (used == id.length) {
        copyArrays(this, 2 * used);
      }
      entity = used++;
    }
    count++;
    id[entity] = ++created;
    source[entity] = ofSource;
    return entity;
  }

  void remove(int entity) {
    state[entity] = FREE;
    ticket[entity] = 0;
    next[entity] = firstFree;
    firstFree = entity;
    count--;
  }

  int count() {
    return count;
  }

  /** Every entity's slot is below this. */
  int slots() {
    return used;
  }

  private void copyArrays(Entities from, int length) {
    id = Arrays.copyOf(from.id, length);
    state = Arrays.copyOf(from.state, length);
    source = Arrays.copyOf(from.source, length);
    station = Arrays.copyOf(from.station, length);
    arrived = Arrays.copyOf(from.arrived, length);
    started = Arrays.copyOf(from.started, length);
    work = Arrays.copyOf(from.work, length);
    ticket = Arrays.copyOf(from.ticket, length);
    next = Arrays.copyOf(from.next, length);
    previous = Arrays.copyOf(from.previous, length);
  }
}
