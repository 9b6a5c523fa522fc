package dev.gemel.twin.internal.calibration;

import dev.gemel.twin.event.Event;

/** The tick of the clock that stamps events: the coarsest usual one that all times so far fit. */
record ClockResolution(long micros, double seconds) {
  static final ClockResolution COARSEST = new ClockResolution(60_000_000);

  ClockResolution(long micros) {
    this(micros, Event.seconds(micros));
  }

  boolean fits(long time) {
    return micros == 1 || time % micros == 0;
  }

  /** The next usual one. */
  ClockResolution finer() {
    return new ClockResolution(micros > 1_000_000 ? 1_000_000 : micros / 10);
  }
}
