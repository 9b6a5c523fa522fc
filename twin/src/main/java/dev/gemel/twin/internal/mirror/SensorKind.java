package dev.gemel.twin.internal.mirror;

import dev.gemel.twin.model.SensorNames;
import java.util.Locale;
import java.util.Optional;

/** A level now, a count since the last reading, or a mean since then. */
public enum SensorKind {
  WAITING,
  PRESENT,
  ARRIVALS,
  COMPLETED,
  /** The share of the servers' time that they were busy. */
  BUSY,
  /** The mean of the services that ended, in seconds. */
  DURATION;

  public boolean isCounter() {
    return this == ARRIVALS || this == COMPLETED;
  }

  public boolean isMean() {
    return this == BUSY || this == DURATION;
  }

  /** Good parts are completions too. Empty for scrap and for process values. */
  static Optional<SensorKind> of(String label) {
    return Optional.ofNullable(
        switch (label) {
          case SensorNames.WAITING -> WAITING;
          case SensorNames.PRESENT -> PRESENT;
          case SensorNames.ARRIVALS -> ARRIVALS;
          case SensorNames.COMPLETED, SensorNames.GOOD -> COMPLETED;
          case SensorNames.BUSY -> BUSY;
          case SensorNames.DURATION -> DURATION;
          default -> null;
        });
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
