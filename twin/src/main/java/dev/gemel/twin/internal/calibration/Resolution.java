package dev.gemel.twin.internal.calibration;

import dev.gemel.twin.event.Event;

/** The tick of the clock that stamps events: the coarsest usual one that all times so far fit. */
record Resolution(long micros) {
  static final Resolution COARSEST = new Resolution(60_000_000);

  Resolution fitting(long time) {
    long tick = micros;
    while (time % tick != 0) {
      tick = tick > 1_000_000 ? 1_000_000 : tick / 10;
    }
    return tick == micros ? this : new Resolution(tick);
  }

  double seconds() {
    return Event.seconds(micros);
  }
}
