package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;

/**
 * A leap of event time that is on probation. A closure and a misdated burst look alike at first, so
 * the watermark stays behind until the stream has gone on from the far side, or has come back.
 * Times are microseconds.
 */
final class Leap extends Stateful<Leap> {
  static final long MIN_SIZE = Event.micros(600);

  /** It is taken as real after so many events, or so long a time, beyond it. */
  private static final int ENOUGH_EVENTS = 2000;

  private static final long ENOUGH_TIME = Event.micros(7200);

  /** The same if it leads from the past into the future, which no live feed does. */
  private static final int ENOUGH_IN_FUTURE = 20_000;

  /** What an event has shown. */
  enum Verdict {
    OPEN,
    REAL,
    FALSE
  }

  @Stored private boolean open;
  @Stored private long from;
  @Stored private long to;
  @Stored private boolean intoFuture;
  @Stored private long beyond;

  /** The events in a row that have come from the near side. */
  @Stored private long back;

  /** {@code now} is the wall clock, or the greatest long if it says nothing about the events. */
  void begin(long nearSide, long farSide, long now) {
    open = true;
    from = nearSide;
    to = farSide;
    intoFuture = nearSide <= now && farSide - MIN_SIZE > now;
    beyond = 0;
    back = 0;
  }

  boolean isOpen() {
    return open;
  }

  /** The time that the watermark may follow. */
  long limit() {
    return open ? from : Long.MAX_VALUE;
  }

  boolean isBeyond(long time) {
    return time > from + (to - from) / 2;
  }

  long eventsBeyond() {
    return beyond;
  }

  long size() {
    return to - from;
  }

  /** {@code earliest} is the earliest time among the last {@code window} events. */
  Verdict see(long time, long earliest, int window) {
    back = isBeyond(time) ? 0 : back + 1;
    beyond += back == 0 ? 1 : 0;
    from = back == 0 ? from : Math.max(from, time);
    boolean real =
        intoFuture
            ? beyond >= ENOUGH_IN_FUTURE
            : beyond >= ENOUGH_EVENTS || earliest - to >= Math.min(size(), ENOUGH_TIME);
    Verdict verdict =
        back >= window ? Verdict.FALSE : real && back == 0 ? Verdict.REAL : Verdict.OPEN;
    open = verdict == Verdict.OPEN;
    return verdict;
  }
}
