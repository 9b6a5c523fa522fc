package dev.gemel.des.flow;

import dev.gemel.des.internal.queue.EventQueue;

/** The pending events of a flow run, each a kind and the index of what it concerns. */
final class FlowEventQueue {
  // At equal times the kinds run in this order, so a closing shift starts no new work and a server
  // that becomes free takes an entity that is just about to abandon.
  static final int SHIFT = 0;
  static final int REPAIR = 1;

  static final int END = 3;
  static final int FAIL = 4;
  static final int ABANDON = 5;
  static final int REACH = 6;
  static final int ARRIVE = 7;
  static final int KNOWN_ARRIVAL = 8;
  static final int COME_BACK = 9;

  /** Someone at a station may have waited long enough, or a team's shift changes. */
  static final int RECHECK = 10;

  /** A rule's time may have come. */
  static final int REVIEW = 11;

  private static final int KIND_BITS = 4;

  final EventQueue queue;

  /** The next arrival of a network's only source, which is cheaper kept beside the queue. */
  double soleSourceArrival = Double.POSITIVE_INFINITY;

  private final boolean soleSource;

  FlowEventQueue(int sources) {
    queue = new EventQueue();
    soleSource = sources == 1;
  }

  FlowEventQueue(FlowEventQueue other) {
    queue = new EventQueue(other.queue);
    soleSourceArrival = other.soleSourceArrival;
    soleSource = other.soleSource;
  }

  static int kind(int event) {
    return event & ((1 << KIND_BITS) - 1);
  }

  static int subject(int event) {
    return event >>> KIND_BITS;
  }

  int add(double time, int kind, int subject) {
    return queue.add(time, kind, subject << KIND_BITS | kind);
  }

  void addArrival(double time, int source) {
    if (soleSource) {
      soleSourceArrival = time;
    } else {
      add(time, ARRIVE, source);
    }
  }

  /** Schedules the end of an entity's service or patience. */
  void setTimer(double time, int kind, Entity entity) {
    entity.timer = add(time, kind, entity.slot);
  }

  void cancelTimer(Entity entity) {
    if (entity.timer != Entities.NONE) {
      queue.remove(entity.timer);
      entity.timer = Entities.NONE;
    }
  }
}
