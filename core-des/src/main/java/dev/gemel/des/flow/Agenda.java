package dev.gemel.des.flow;

import dev.gemel.des.kernel.EventQueue;

/** The pending events of a flow run, each a kind and the index of what it concerns. */
final class Agenda {
  // At equal times the kinds run in this order, so a closing shift starts no new work and a server
  // that becomes free takes an entity that is just about to leave.
  static final int SHIFT = 0;
  static final int REPAIR = 1;
  static final int RESUME = 2;
  static final int END = 3;
  static final int FAIL = 4;
  static final int ABANDON = 5;
  static final int REACH = 6;
  static final int ARRIVE = 7;
  static final int WAKE = 8;

  private static final int KIND_BITS = 4;

  private final EventQueue queue;
  private final Entities entities;
  private final EventQueue.Filter live = this::isLive;
  private int cancelled;

  Agenda(Entities entities) {
    this.queue = new EventQueue();
    this.entities = entities;
  }

  Agenda(Agenda other, Entities entities) {
    this.queue = new EventQueue(other.queue);
    this.entities = entities;
    this.cancelled = other.cancelled;
  }

  static int kind(int event) {
    return event & ((1 << KIND_BITS) - 1);
  }

  static int subject(int event) {
    return event >>> KIND_BITS;
  }

  long add(double time, int kind, int subject) {
    return queue.add(time, kind, subject << KIND_BITS | kind);
  }

  /** Schedules the end of an entity's service or patience. */
  void setTimer(double time, int kind, int entity) {
    entities.ticket[entity] = add(time, kind, entity);
  }

  void cancelTimer(int entity) {
    if (entities.ticket[entity] == 0) {
      return;
    }
    entities.ticket[entity] = 0;
    // Timers far in the future would otherwise pile up for the whole run.
    if (++cancelled > 16 && 2 * cancelled > queue.size()) {
      queue.retain(live);
      cancelled = 0;
    }
  }

  void clear() {
    queue.clear();
    cancelled = 0;
  }

  double firstTime() {
    return queue.firstTime();
  }

  /** Removes the first event and returns it, or -1 if it had been cancelled. */
  int removeFirst() {
    long ticket = queue.firstTicket();
    int event = queue.removeFirst();
    if (isLive(event, ticket)) {
      return event;
    }
    cancelled--;
    return -1;
  }

  private boolean isLive(int event, long ticket) {
    int kind = kind(event);
    return (kind != END && kind != ABANDON) || entities.ticket[subject(event)] == ticket;
  }
}
