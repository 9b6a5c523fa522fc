package dev.gemel.connectors.internal.text;

import dev.gemel.twin.event.Event;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;

/**
 * Turns the local times of one stream into instants, also across changes to and from summer time.
 */
public final class WallClock {
  /** A clock that steps back by less than this is out of order, not in its repeated hour. */
  private static final long DISORDER = Event.micros(600);

  /** An instant, and whether a clock change left room for doubt about it. */
  public record Reading(long micros, boolean guessed) {}

  private final ZoneId zone;
  private long previous = Long.MIN_VALUE;
  private long sent = Long.MIN_VALUE / 2;
  private boolean sawLocal;
  private boolean sawAbsolute;

  public WallClock(ZoneId zone) {
    this.zone = zone;
  }

  /**
   * Reads the next time of the stream. In a repeated hour, the time before says which pass it is.
   */
  public Reading next(Timestamp time) {
    Reading reading = after(time, previous == Long.MIN_VALUE ? previous : previous - DISORDER);
    if (reading.guessed) {
      Reading live = after(time, sent - DISORDER);
      reading = Math.abs(live.micros - sent) <= DISORDER ? live : reading;
    }
    previous = reading.micros;
    return reading;
  }

  /**
   * When the next time was sent. If that was in a repeated hour and soon after it, it tells the
   * pass.
   */
  public void sentAt(long micros) {
    sent = micros;
  }

  /** Reads a time that should not be before another, such as the end of a visit. */
  public Reading after(Timestamp time, long earliest) {
    sawLocal |= time.local();
    sawAbsolute |= !time.local();
    if (!time.local() || zone.equals(ZoneOffset.UTC)) {
      return new Reading(time.micros(), false);
    }
    ZonedDateTime first = time.wallClock().atZone(zone);
    long micros = Event.micros(first.toInstant());
    boolean doubtful = zone.getRules().getValidOffsets(time.wallClock()).size() != 1;
    return new Reading(
        micros >= earliest ? micros : Event.micros(first.withLaterOffsetAtOverlap().toInstant()),
        doubtful);
  }

  /** Whether any time had no offset. */
  public boolean sawLocal() {
    return sawLocal;
  }

  /** Whether any time had an offset or was an epoch number. */
  public boolean sawAbsolute() {
    return sawAbsolute;
  }

  /** An instant as this zone's clocks show it. */
  public Timestamp local(long micros) {
    return new Timestamp(
        micros + 1_000_000L * zone.getRules().getOffset(Event.instant(micros)).getTotalSeconds(),
        true);
  }
}
