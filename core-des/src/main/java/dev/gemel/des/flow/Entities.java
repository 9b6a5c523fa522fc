package dev.gemel.des.flow;

import java.util.Arrays;

/**
 * The entities in a network, as parallel arrays whose slots are used again. A wrap-up, and the
 * server under several entities that are leaving it, take a slot too.
 */
final class Entities {
  static final int NONE = -1;

  /** In {@link #seat}: the entity alone holds a server. */
  static final int OWN = -2;

  static final byte FREE = 0;
  static final byte WAITING = 1;
  static final byte IN_SERVICE = 2;
  static final byte IN_SETUP = 3;
  static final byte WRAP_UP = 4;

  /** Waiting for the rest of its kit, or following the lead of its batch or kit. */
  static final byte HELD = 5;

  /** Done at its station and not yet at the next: on its way, or blocked. */
  static final byte LEAVING = 6;

  long[] id = new long[0];
  int[] piece = new int[0];
  byte[] state = new byte[0];
  int[] source = new int[0];
  int[] station = new int[0];
  int[] step = new int[0];
  double[] born = new double[0];
  double[] arrived = new double[0];
  double[] started = new double[0];

  /** When its set-up began, or it was done at its station. */
  double[] begun = new double[0];

  /** The service time: unscaled until it starts; then the whole, or what an interruption left. */
  double[] work = new double[0];

  /** When its server's task ends; while that server is down, the time left. */
  double[] due = new double[0];

  /** The ticket of the entity's pending event, or 0. */
  long[] ticket = new long[0];

  /** Links of the line that the entity stands in. {@code next} also links the free slots. */
  int[] next = new int[0];

  int[] previous = new int[0];

  /** The next entity of its batch or kit. */
  int[] mate = new int[0];

  /** While it is leaving: where to, and the slot that counts those who share its server. */
  int[] target = new int[0];

  int[] seat = new int[0];

  private int firstFree = NONE;
  private int used;
  private int count;

  Entities() {
    copyArrays(this, 32);
  }

  Entities(Entities other) {
    copyArrays(other, other.id.length);
    firstFree = other.firstFree;
    used = other.used;
    count = other.count;
  }

  int create(int ofSource, long withId, double bornAt) {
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
    id[entity] = withId;
    source[entity] = ofSource;
    born[entity] = bornAt;
    piece[entity] = 0;
    step[entity] = 0;
    mate[entity] = NONE;
    return entity;
  }

  void remove(int entity) {
    state[entity] = FREE;
    ticket[entity] = 0;
    next[entity] = firstFree;
    firstFree = entity;
    count--;
  }

  void clear() {
    firstFree = NONE;
    Arrays.fill(ticket, 0, used, 0);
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

  boolean isOnServer(int entity) {
    return state[entity] >= IN_SERVICE && state[entity] <= WRAP_UP;
  }

  /** Puts an entity and its mates behind a lead. */
  void attach(int entity, int lead) {
    int last = entity;
    while (mate[last] != NONE) {
      last = mate[last];
    }
    state[entity] = HELD;
    mate[last] = mate[lead];
    mate[lead] = entity;
  }

  private void copyArrays(Entities from, int length) {
    id = Arrays.copyOf(from.id, length);
    piece = Arrays.copyOf(from.piece, length);
    state = Arrays.copyOf(from.state, length);
    source = Arrays.copyOf(from.source, length);
    station = Arrays.copyOf(from.station, length);
    step = Arrays.copyOf(from.step, length);
    born = Arrays.copyOf(from.born, length);
    arrived = Arrays.copyOf(from.arrived, length);
    started = Arrays.copyOf(from.started, length);
    begun = Arrays.copyOf(from.begun, length);
    work = Arrays.copyOf(from.work, length);
    due = Arrays.copyOf(from.due, length);
    ticket = Arrays.copyOf(from.ticket, length);
    next = Arrays.copyOf(from.next, length);
    previous = Arrays.copyOf(from.previous, length);
    mate = Arrays.copyOf(from.mate, length);
    target = Arrays.copyOf(from.target, length);
    seat = Arrays.copyOf(from.seat, length);
  }
}
