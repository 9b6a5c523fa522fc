package dev.gemel.twin.internal.mirror;

import java.util.Locale;

/** A level now, or a count since the last reading. */
public enum SensorKind {
  WAITING,
  PRESENT,
  ARRIVALS,
  COMPLETED;

  public boolean isCounter() {
    return this == ARRIVALS || this == COMPLETED;
  }

  static SensorKind of(String label) {
    return valueOf(label.toUpperCase(Locale.ROOT));
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
