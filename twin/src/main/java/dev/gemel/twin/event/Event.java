package dev.gemel.twin.event;

import dev.gemel.des.flow.Visit;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Something that happened in the real system. Text that was not given is empty.
 *
 * @param time microseconds since the epoch
 * @param timeIsGuessed whether it was a local time that a clock change made ambiguous
 * @param source the class of the entity
 * @param sensor of a reading; for a state, its name as the machine gave it
 * @param value of a capacity or a reading; for an order, when the entity is to arrive, in seconds
 *     since the epoch; otherwise NaN
 * @param origin where it was read, for messages
 * @param attributes of the entity, as text by name
 */
public record Event(
    long time,
    boolean timeIsGuessed,
    EventType type,
    String entity,
    String station,
    String source,
    String server,
    String sensor,
    double value,
    String id,
    Origin origin,
    Map<String, String> attributes) {
  /** The attribute of an order that says when it should have left, in seconds since the epoch. */
  public static final String DUE = "due";

  /** An event without attributes. */
  public Event(
      long time,
      boolean timeIsGuessed,
      EventType type,
      String entity,
      String station,
      String source,
      String server,
      String sensor,
      double value,
      String id,
      Origin origin) {
    this(
        time,
        timeIsGuessed,
        type,
        entity,
        station,
        source,
        server,
        sensor,
        value,
        id,
        origin,
        Map.of());
  }

  /**
   * A line of a file or an offset of a topic; {@code prefix} is all that stands before the number.
   */
  public record Origin(String prefix, long number) {
    public static final Origin UNKNOWN = new Origin("", -1);

    /** A message about this place. */
    public String says(String message) {
      return number < 0 ? message : prefix + number + ": " + message;
    }
  }

  /** An event of an entity, at a time in seconds since the epoch. */
  public static Event of(
      double seconds, EventType type, String entity, String station, String source) {
    return new Event(
        micros(seconds),
        false,
        type,
        entity,
        station,
        source,
        "",
        "",
        Double.NaN,
        "",
        Origin.UNKNOWN);
  }

  /**
   * The events that a simulated visit implies, in a run of this model that began at {@code start}.
   */
  public static List<Event> of(Visit visit, Model model, double start) {
    String entity = visit.name();
    String station = model.stations().get(visit.station()).name();
    String source = model.sources().get(visit.source()).name();
    List<Event> events = new ArrayList<>();
    events.add(of(start + visit.arrived(), EventType.ARRIVE, entity, station, source));
    if (!Double.isNaN(visit.started())) {
      events.add(of(start + visit.started(), EventType.START, entity, station, source));
    }
    if (visit.outcome() != Visit.Outcome.UNFINISHED) {
      EventType last = visit.outcome() == Visit.Outcome.SERVED ? EventType.END : EventType.ABANDON;
      events.add(of(start + visit.ended(), last, entity, station, source));
    }
    Map<String, String> attributes =
        model.format(visit.attributes(), code -> Attribute.label(code, model.labels()));
    events.replaceAll(
        event ->
            new Event(
                event.time,
                false,
                event.type,
                entity,
                station,
                source,
                event.type == EventType.ARRIVE ? "" : visit.server(),
                "",
                Double.NaN,
                "",
                Origin.UNKNOWN,
                attributes));
    return events;
  }

  /** The same, at another station and of another class. */
  public Event with(String otherStation, String otherSource) {
    return new Event(
        time,
        timeIsGuessed,
        type,
        entity,
        otherStation,
        otherSource,
        server,
        sensor,
        value,
        id,
        origin,
        attributes);
  }

  /** The same with these attributes. */
  public Event with(Map<String, String> others) {
    return new Event(
        time,
        timeIsGuessed,
        type,
        entity,
        station,
        source,
        server,
        sensor,
        value,
        id,
        origin,
        others);
  }

  public static long micros(double seconds) {
    return Math.round(seconds * 1e6);
  }

  public static long micros(Instant instant) {
    return instant.getEpochSecond() * 1_000_000 + instant.getNano() / 1000;
  }

  public static double seconds(long micros) {
    return micros / 1e6;
  }

  public static Instant instant(long micros) {
    return Instant.EPOCH.plus(micros, ChronoUnit.MICROS);
  }
}
