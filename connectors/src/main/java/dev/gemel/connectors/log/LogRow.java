package dev.gemel.connectors.log;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.table.Cell;
import dev.gemel.connectors.table.Row;
import dev.gemel.connectors.table.Times;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.connectors.text.Timestamp;
import dev.gemel.connectors.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Suggestion;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The fields of one row, and the events that it means. */
final class LogRow {
  private static final int LONGEST_VALUE = 1000;
  private static final Map<String, EventType> TYPES = new LinkedHashMap<>();
  private static final List<Field> TIMES =
      List.of(Field.TIME, Field.ARRIVED, Field.STARTED, Field.ENDED);
  private static final List<String> OUTCOMES = List.of("served", "abandoned", "lost");

  static {
    Stream.of(EventType.values()).forEach(type -> TYPES.put(type.label(), type));
  }

  private final Map<Field, String> values = new EnumMap<>(Field.class);
  private final Event.Origin origin;

  LogRow(Event.Origin origin) {
    this.origin = origin;
  }

  Event.Origin origin() {
    return origin;
  }

  void showTimes(Times times) {
    for (Field field : TIMES) {
      if (hasTime(field)) {
        times.see(get(field));
      }
    }
  }

  void put(Field field, String value) {
    if (value.equals(Row.NESTED)) {
      throw new BadInputException(
          "'" + field.label() + "' is an object or a list; send text or a number");
    }
    if (value.length() > LONGEST_VALUE) {
      throw new BadInputException(
          "'"
              + field.label()
              + "' is over the limit of "
              + LONGEST_VALUE
              + " characters; shorten it");
    }
    values.put(field, TextFile.clean(value));
  }

  /** {@code names} gives one instance of each text that repeats, to save memory. */
  List<Event> events(
      Function<String, Timestamp> times, WallClock clock, UnaryOperator<String> names) {
    if (values.containsKey(Field.ARRIVED)
        && !(values.containsKey(Field.TIME) && values.containsKey(Field.TYPE))) {
      return visit(times, clock, names);
    }
    String label = required(Field.TYPE).toLowerCase(Locale.ROOT);
    EventType type = TYPES.get(label);
    if (type == null) {
      throw new BadInputException(
          "unknown type " + quote(label) + "; " + Suggestion.of(label, TYPES.keySet()));
    }
    double value = type == EventType.CAPACITY || type == EventType.READING ? number() : Double.NaN;
    return List.of(
        event(clock.next(times.apply(required(Field.TIME))), type, value, get(Field.ID), names));
  }

  private List<Event> visit(
      Function<String, Timestamp> times, WallClock clock, UnaryOperator<String> names) {
    required(Field.ENTITY);
    String outcome = get(Field.OUTCOME).toLowerCase(Locale.ROOT);
    boolean started = hasTime(Field.STARTED);
    boolean unserved = outcome.equals("abandoned") || outcome.equals("lost");
    if (started && unserved) {
      throw new BadInputException(
          "the visit is " + outcome + " but has 'started'; clear one of them");
    }
    if (!started && hasTime(Field.ENDED) && !outcome.isEmpty() && !OUTCOMES.contains(outcome)) {
      throw new BadInputException(
          "unknown outcome "
              + quote(outcome)
              + " of a visit that never started; "
              + Suggestion.of(outcome, OUTCOMES));
    }
    List<Event> events = new ArrayList<>(3);
    step(events, Field.ARRIVED, EventType.ARRIVE, times, clock, names);
    step(events, Field.STARTED, EventType.START, times, clock, names);
    step(
        events,
        Field.ENDED,
        started || outcome.equals("served") ? EventType.END : EventType.ABANDON,
        times,
        clock,
        names);
    if (events.isEmpty()) {
      throw new BadInputException("the visit has no times; fill in 'arrived'");
    }
    return events;
  }

  private void step(
      List<Event> events,
      Field field,
      EventType type,
      Function<String, Timestamp> times,
      WallClock clock,
      UnaryOperator<String> names) {
    if (!hasTime(field)) {
      return;
    }
    Timestamp time = times.apply(get(field));
    long before = events.isEmpty() ? Long.MIN_VALUE : events.get(events.size() - 1).time();
    WallClock.Reading reading = events.isEmpty() ? clock.next(time) : clock.after(time, before);
    if (reading.micros() < before) {
      throw new BadInputException(
          "'"
              + field.label()
              + "' ("
              + get(field)
              + ") is before the step that precedes it; correct the times");
    }
    events.add(event(reading, type, Double.NaN, "", names));
  }

  private Event event(
      WallClock.Reading time,
      EventType type,
      double value,
      String id,
      UnaryOperator<String> names) {
    return new Event(
        time.micros(),
        time.guessed(),
        type,
        get(Field.ENTITY),
        names.apply(Formulas.read(get(Field.STATION))),
        names.apply(Formulas.read(get(Field.CLASS))),
        type == EventType.ARRIVE ? "" : names.apply(get(Field.SERVER)),
        names.apply(get(Field.SENSOR)),
        value,
        id,
        origin);
  }

  private boolean hasTime(Field field) {
    return !Cell.isMissing(get(field));
  }

  private double number() {
    String text = required(Field.VALUE);
    if (!text.matches(
        "[-+]?\\d{1,15}(?:\\.\\d{0,30}|,(?:\\d{1,2}|\\d{4,30}))?(?:[eE][-+]?\\d{1,2})?")) {
      throw new BadInputException(
          "the value " + quote(text) + " is not a plain number; write one like 8 or 2.5");
    }
    return Double.parseDouble(text.replace(',', '.'));
  }

  private String get(Field field) {
    return values.getOrDefault(field, "");
  }

  private String required(Field field) {
    if (get(field).isEmpty()) {
      throw new BadInputException("'" + field.label() + "' is missing; add it");
    }
    return get(field);
  }
}
