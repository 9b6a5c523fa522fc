package dev.gemel.des.flow;

/**
 * An entity in a network, as plain data. It refers to others by their slots in {@link Entities}.
 */
final class Entity {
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

  final int slot;
  long id;
  int piece;
  byte state;
  int source;
  int station;
  int step;
  double born;
  double arrived;
  double started;

  /** When its set-up began, or it was done at its station. */
  double begun;

  /** The service time: unscaled until it starts; then the whole, or what an interruption left. */
  double work;

  /** When its server's task ends; while that server is down, the time left. */
  double due;

  /** Where its pending event is in the queue. */
  int timer = Entities.NONE;

  /** Links of the line that it stands in. {@code next} also links the free slots. */
  int next;

  int previous;

  /** The next entity of its batch or kit. */
  int mate;

  /** While it is leaving: where to, and the slot that counts those who share its server. */
  int target;

  int seat;

  Entity(int slot) {
    this.slot = slot;
  }

  Entity(Entity other) {
    slot = other.slot;
    id = other.id;
    piece = other.piece;
    state = other.state;
    source = other.source;
    station = other.station;
    step = other.step;
    born = other.born;
    arrived = other.arrived;
    started = other.started;
    begun = other.begun;
    work = other.work;
    due = other.due;
    timer = other.timer;
    next = other.next;
    previous = other.previous;
    mate = other.mate;
    target = other.target;
    seat = other.seat;
  }

  boolean isOnServer() {
    return state >= IN_SERVICE && state <= WRAP_UP;
  }

  /** Whether it is waiting or being served. */
  boolean isVisiting() {
    return state != FREE && state != LEAVING && state != WRAP_UP;
  }
}
