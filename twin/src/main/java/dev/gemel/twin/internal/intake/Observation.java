package dev.gemel.twin.internal.intake;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.Attribute;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * An event whose names have been found in the model.
 *
 * @param source -1 if it names none
 * @param seconds the event's time, which the mirror asks for again and again
 */
public record Observation(Event event, int station, int source, double seconds) {
  /**
   * One fixed order, so that events of equal time have the same effect however they came. Only the
   * states of one machine keep their order, since the last of them holds.
   */
  static final Comparator<Observation> ORDER =
      (a, b) -> {
        int order = Long.compare(a.event.time(), b.event.time());
        order = order != 0 ? order : a.event.entity().compareTo(b.event.entity());
        order = order != 0 ? order : a.event.type().compareTo(b.event.type());
        order = order != 0 ? order : Integer.compare(a.station, b.station);
        order = order != 0 ? order : a.event.server().compareTo(b.event.server());
        return order != 0 ? order : Double.compare(a.event.value(), b.event.value());
      };

  Observation(Event event, int station, int source) {
    this(event, station, source, Event.seconds(event.time()));
  }

  /** Goes through the stations of an instant, once for each run of observations at one. */
  public static void forStations(List<Observation> instant, IntConsumer action) {
    for (int i = 0; i < instant.size(); i++) {
      int station = instant.get(i).station;
      if (i == 0 || station != instant.get(i - 1).station) {
        action.accept(station);
      }
    }
  }

  /**
   * When it happened. That is before {@link #seconds} if it came too late to be put in its place.
   */
  public double happened() {
    return event.attributes().isEmpty()
        ? seconds
        : Event.seconds(EventMarks.time(event, EventMarks.HAPPENED));
  }

  /** As if it had happened at one time, and were applied at another. */
  Observation at(long happened, long applied) {
    Event moved = EventMarks.movedTo(event, applied);
    return new Observation(
        applied == happened
            ? moved
            : EventMarks.add(moved, EventMarks.HAPPENED, Long.toString(happened)),
        station,
        source);
  }

  public EventType type() {
    return event.type();
  }

  public String entity() {
    return event.entity();
  }

  long time() {
    return event.time();
  }

  /** When an order is due, in seconds since the epoch; NaN if it does not say. */
  public static double due(Event order) {
    return new Attribute(Event.DUE, false).parse(order.attributes().get(Event.DUE));
  }
}
