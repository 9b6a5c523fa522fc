package dev.gemel.connectors.model;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.Timestamp;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.function.ToDoubleFunction;

/**
 * When a setting holds, in seconds into a forecast: {@code @14:00}, {@code @30m..1h}. A time of day
 * is its next occurrence, and a duration counts from what comes before it.
 */
record Period(double from, double until) {
  static final Period ALWAYS = new Period(0, Double.POSITIVE_INFINITY);

  static Period parse(String text, Instant at, ZoneId zone) {
    String[] ends = text.split("\\.\\.", 2);
    Instant from = moment(ends[0].strip(), at, zone);
    Instant until = ends.length == 1 ? Instant.MAX : moment(ends[1].strip(), from, zone);
    if (!until.isAfter(from) || !until.isAfter(at)) {
      throw new BadInputException(
          quote(text)
              + " is over before it, or the forecast, begins; write it like 14:00..15:00 or"
              + " 14:00..1h");
    }
    ToDoubleFunction<Instant> after =
        instant -> Event.seconds(Event.micros(instant) - Event.micros(at));
    return new Period(
        Math.max(0, after.applyAsDouble(from)),
        ends.length == 1 ? Double.POSITIVE_INFINITY : after.applyAsDouble(until));
  }

  static double secondsUntil(String text, Instant at, ZoneId zone) {
    Instant end = moment(text.strip(), at.plusNanos(1000), zone);
    if (!end.isAfter(at) || !(text.contains(":") || Timestamp.isDate(text.strip()))) {
      throw new BadInputException(
          quote(text)
              + " is not a time after "
              + at
              + "; write one like 17:00 or 2026-03-02T17:00");
    }
    return Event.seconds(Event.micros(end) - Event.micros(at));
  }

  private static Instant moment(String text, Instant base, ZoneId zone) {
    if (text.matches("([01]?\\d|2[0-3]):[0-5]\\d")) {
      ZonedDateTime time =
          base.atZone(zone).with(LocalTime.parse(text.length() == 4 ? "0" + text : text));
      return (time.toInstant().isBefore(base) ? time.plusDays(1) : time).toInstant();
    }
    return Timestamp.isDate(text)
        ? Timestamp.parse(text).in(zone)
        : Event.instant(
            Event.micros(base) + Event.micros(DurationText.parse(text.replaceFirst("^\\+", ""))));
  }

  boolean holds(double second) {
    return from <= second && second < until;
  }
}
