package dev.gemel.twin.internal.mirror;

import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.EventMarks;
import dev.gemel.twin.internal.intake.Observation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Puts one entity's events of one instant in the order that its state calls for. */
final class EntityOrder {
  /** Reordering is cubic, so more events than this are applied as they come. */
  private static final int MAX_REORDERED = 64;

  private EntityOrder() {}

  static void apply(List<Observation> events, Mirror mirror, Consumer<Observation> action) {
    if (events.size() > MAX_REORDERED || !events.get(0).type().concernsEntity()) {
      events.forEach(action);
      return;
    }
    List<Observation> rest = new ArrayList<>(events);
    while (!rest.isEmpty()) {
      int next = 0;
      for (int i = 1; i < rest.size(); i++) {
        next = rank(rest.get(i), rest, mirror) < rank(rest.get(next), rest, mirror) ? i : next;
      }
      action.accept(rest.remove(next));
    }
  }

  /**
   * Lower goes first: the current visit, then visits that also end now, then one that stays open.
   */
  private static int rank(Observation o, List<Observation> rest, Mirror mirror) {
    StationMirror station = mirror.station(o.station());
    return switch (o.type()) {
      case ORDER -> -1;
      case START, ABANDON -> station.isWaiting(o.entity()) ? 0 : 4;
      case END -> station.isServing(o.entity()) ? 0 : has(rest, EventType.START, o) ? 4 : 1;
      default -> has(rest, EventType.END, o) ? 2 : 3;
    };
  }

  private static boolean has(List<Observation> events, EventType type, Observation at) {
    for (Observation other : events) {
      if (other.type() == type && other.station() == at.station()) {
        return true;
      }
    }
    return false;
  }

  /** Whether an event reports the status that its entity has already. */
  static boolean repeats(Observation o, StationMirror station) {
    return EventMarks.has(o.event(), EventMarks.STATUS)
        && switch (o.type()) {
          case ARRIVE -> station.isWaiting(o.entity());
          case START -> station.isServing(o.entity());
          default -> !station.isKnown(o.entity());
        };
  }
}
