package dev.gemel.des.flow;

/** An entity in a network, as plain data. It refers to others by their {@link Entities} slots. */
final class Entity extends Copyable<Entity> {
  /** In {@link #heldServer}: the entity alone holds a server. */
  static final int OWN_SERVER = -2;

  static final byte FREE = 0;
  static final byte WAITING = 1;
  static final byte IN_SERVICE = 2;
  static final byte IN_SETUP = 3;
  static final byte WRAP_UP = 4;

  /** Waiting for the rest of its kit, or following the lead of its batch or kit. */
  static final byte GROUPED = 5;

  /** Done at its station and not yet at the next: in transport, or blocked. */
  static final byte LEAVING = 6;

  final int slot;
  long id;
  int piece;
  byte state;
  int source;
  int station;
  int step;
  double created;
  double arrived;
  double started;

  /** When its set-up began, or it was done at its station. */
  double stageBegan;

  /** The service time: unscaled until it starts; then the whole, or what an interruption left. */
  double work;

  /** When its server's task ends; while that server is down, the time left. */
  double due;

  /** The slot of its pending event in the event queue. */
  int timer = Entities.NONE;

  /** The links of the queue that it is in. {@code next} also links the free slots. */
  int next;

  int previous;

  /** The next entity of its batch or kit. */
  int nextInGroup;

  /** The parts so far of the kit that it leads, or the entities on a shared server. */
  int members;

  /** While it is leaving: where to. */
  int target;

  /** While it is leaving: {@link #OWN_SERVER}, none, or the placeholder of a shared server. */
  int heldServer;

  Entity(int slot) {
    this.slot = slot;
  }

  /** Begins a visit. */
  void enter(StationState at, double time) {
    station = at.index;
    arrived = time;
    started = Double.NaN;
  }

  /** Whether this visit's service has begun; it may have been interrupted since. */
  boolean hasStarted() {
    return !Double.isNaN(started);
  }

  boolean hasGroup() {
    return nextInGroup != Entities.NONE;
  }

  boolean isOnServer() {
    return state >= IN_SERVICE && state <= WRAP_UP;
  }

  /** Whether it is waiting or being served. */
  boolean isVisiting() {
    return state != FREE && state != LEAVING && state != WRAP_UP;
  }

  Visit visit(double ended, Visit.Outcome outcome) {
    return new Visit(id, piece, source, station, arrived, started, ended, outcome);
  }
}
