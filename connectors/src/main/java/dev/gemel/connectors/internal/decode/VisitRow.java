package dev.gemel.connectors.internal.decode;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.table.Lengths;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.connectors.internal.text.WallClock;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.intake.EventMarks;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The events of a row that holds a whole visit. */
final class VisitRow {
  private static final long HALF_A_DAY = Event.micros(43_200);
  private static final List<String> OUTCOMES = List.of("served", "abandoned", "lost");

  private final RowFields row;
  private final RowFields.Context context;
  private final RowFields.Layout layout;
  private final List<Event> events = new ArrayList<>(3);

  VisitRow(RowFields row, RowFields.Layout layout, RowFields.Context context) {
    this.row = row;
    this.layout = layout;
    this.context = context;
  }

  List<Event> events() {
    String outcome = row.get(Field.OUTCOME).toLowerCase(Locale.ROOT);
    boolean unserved = outcome.equals("abandoned") || outcome.equals("lost");
    if (row.has(Field.WAIT) || row.has(Field.SERVICE)) {
      applyLengths(unserved);
    }
    boolean nameless = layout.mapped() && !row.has(Field.ENTITY);
    if (nameless || (layout.stream() && !row.has(Field.ARRIVED))) {
      row.set(Field.ARRIVED, row.get(row.hasTime(Field.ARRIVED) ? Field.ARRIVED : Field.STARTED));
    }
    if (nameless) {
      row.set(Field.ENTITY, row.rowId());
    }
    row.required(Field.ENTITY);
    if (row.hasTime(Field.ABANDONED)
        && (unserved || (!row.hasTime(Field.STARTED) && !row.hasTime(Field.ENDED)))) {
      row.set(Field.STARTED, "");
      row.set(Field.ENDED, row.get(Field.ABANDONED));
    }
    boolean started = row.hasTime(Field.STARTED);
    if (started && unserved) {
      throw new BadInputException(
          "the visit is " + outcome + " but has 'started'; clear one of them");
    }
    if (!started && row.hasTime(Field.ENDED) && !outcome.isEmpty() && !OUTCOMES.contains(outcome)) {
      throw new BadInputException(
          "unknown outcome "
              + quote(outcome)
              + " of a visit that never started; "
              + Suggestion.of(outcome, OUTCOMES));
    }
    step(Field.ARRIVED, EventType.ARRIVE);
    step(Field.STARTED, EventType.START);
    step(Field.ENDED, started || outcome.equals("served") ? EventType.END : EventType.ABANDON);
    if (events.isEmpty() && !layout.foreign()) {
      throw new BadInputException("the visit has no times; fill in 'arrived'");
    } else if (events.isEmpty()) {
      context.notes().accept(RowNote.NO_TIMES, row.origin());
    } else if (layout.stream()) {
      markAsSentLate();
    }
    return events;
  }

  /**
   * A record is sent no sooner than its last time, so its earlier events are not late by mistake.
   */
  private void markAsSentLate() {
    int last = events.size() - 1;
    for (int i = 0; i < last && row.hasTime(Field.ENDED); i++) {
      events.set(
          i,
          EventMarks.add(
              events.get(i), EventMarks.SENT_AT_END, Long.toString(events.get(last).time())));
    }
  }

  /**
   * Fills in the times that follow from a wait or a service. One that has no service left unserved.
   */
  private void applyLengths(boolean unserved) {
    boolean left =
        unserved
            || (row.has(Field.SERVICE)
                && !row.hasTime(Field.SERVICE)
                && !row.hasTime(Field.STARTED));
    Field afterWait = left ? Field.ENDED : Field.STARTED;
    derive(afterWait, Field.ARRIVED, Field.WAIT, 1);
    if (!left) {
      derive(Field.STARTED, Field.ENDED, Field.SERVICE, -1);
      derive(Field.ENDED, Field.STARTED, Field.SERVICE, 1);
    }
    derive(Field.ARRIVED, afterWait, Field.WAIT, -1);
  }

  private void derive(Field wanted, Field given, Field length, int sign) {
    if (row.hasTime(wanted) || !row.hasTime(given) || !row.hasTime(length)) {
      return;
    }
    String text = row.get(length);
    double seconds =
        RowFields.isNumber(text)
            ? RowFields.number(text) * layout.units().getOrDefault(length, 1.0)
            : Lengths.seconds(text, 1);
    if (!(seconds >= 0 && seconds < 1e9)) {
      throw new BadInputException(
          "the "
              + length.label()
              + " "
              + quote(text)
              + " is no length of time; write it like 95 or 0:01:35");
    }
    Timestamp from = row.read(given, context);
    // A length is of real time, also across a change of the clocks.
    long micros =
        context.clock().after(from, Long.MIN_VALUE).micros() + sign * Event.micros(seconds);
    row.setTime(
        wanted, from.local() ? context.clock().local(micros) : new Timestamp(micros, false));
  }

  /** Adds a visit's next event. Small clock skew is resolved in favour of the start's time. */
  private void step(Field field, EventType type) {
    if (!row.hasTime(field)) {
      return;
    }
    WallClock clock = context.clock();
    Timestamp time = row.read(field, context);
    if (events.isEmpty()) {
      events.add(row.event(clock.next(time), type, Double.NaN, context));
      return;
    }
    long before = events.get(events.size() - 1).time();
    WallClock.Reading reading = clock.after(time, before - layout.tolerance());
    if (reading.micros() < before - HALF_A_DAY && row.isTimeOfDay(field)) {
      reading = clock.after(new Timestamp(time.micros() + 2 * HALF_A_DAY, time.local()), before);
    }
    if (reading.micros() < before - layout.tolerance()) {
      throw new BadInputException(
          "'"
              + field.label()
              + "' ("
              + row.get(field)
              + ") is before the step that precedes it; correct the times, or raise log.tolerance"
              + " in the model");
    }
    if (reading.micros() < before) {
      context.notes().accept(RowNote.CLOCK_SKEW, row.origin());
      if (type == EventType.START) {
        events.set(0, row.event(reading, EventType.ARRIVE, Double.NaN, context));
      } else {
        reading = new WallClock.Reading(before, reading.guessed());
      }
    }
    events.add(row.event(reading, type, Double.NaN, context));
  }
}
