package dev.gemel.des.flow;

import dev.gemel.des.internal.entity.Covariates;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An entity in a network, as plain data. It refers to others by their {@link Entities} slots. */
final class Entity extends Copyable<Entity> implements Covariates {
  static final double[] NO_ATTRIBUTES = {};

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

  /** Out of the network, and due to come back. */
  static final byte AWAY = 7;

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

  /** Its service time as it was drawn, before anything scaled it. */
  double draw;

  // The fast path leaves the rest alone, since it is off wherever they are read.
  double[] attributes = NO_ATTRIBUTES;
  @Nullable VisitHistory history;
  int queueMet;

  /** Whether it has come back after a service, and so is no longer the order of its id. */
  boolean returned;

  /** Where a {@link Dispatcher} has put it, and how many servers it holds there. */
  int team = -1;

  int server;
  int units = 1;

  /** The speed at which its shared server works on it. */
  double speed;

  /** When backfilling expects it to end. */
  double expectedEnd;

  Entity(int slot) {
    this.slot = slot;
  }

  /** Begins a visit. */
  void enter(StationState at, double time) {
    station = at.index;
    arrived = time;
    started = Double.NaN;
  }

  /** Takes what stays with an entity from station to station. */
  void inherit(Entity other) {
    step = other.step;
    attributes = other.attributes;
    history = other.history;
    queueMet = other.queueMet;
    returned = other.returned;
  }

  /** Takes over the servers of another task. */
  void succeed(Entity other) {
    inherit(other);
    team = other.team;
    server = other.server;
    units = other.units;
    expectedEnd = other.expectedEnd;
  }

  @Override
  public int source() {
    return source;
  }

  @Override
  public double attribute(int index) {
    return index < attributes.length ? attributes[index] : Double.NaN;
  }

  @Override
  public int queueMet() {
    return queueMet;
  }

  @Override
  public int visits(int at) {
    return VisitHistory.count(history, at);
  }

  @Override
  public int team() {
    return team;
  }

  List<Double> attributeList() {
    return attributes.length == 0 ? List.of() : Arrays.stream(attributes).boxed().toList();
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
    return state != FREE && state != LEAVING && state != WRAP_UP && state != AWAY;
  }

  Visit visit(StationState at, double ended, Visit.Outcome outcome) {
    String servedBy = at.dispatcher != null && hasStarted() ? at.dispatcher.serverName(this) : "";
    return new Visit(
        id, piece, source, station, arrived, started, ended, outcome, servedBy, attributeList());
  }
}
