package dev.gemel.twin.internal.mirror;

import java.util.Comparator;
import java.util.Locale;

/**
 * Something that counts at a station, and knows no entities.
 *
 * @param source the one class whose arrivals it counts, or -1
 */
public record Sensor(int station, Kind kind, int source) {
  static final Comparator<Sensor> ORDER =
      Comparator.comparingInt(Sensor::station)
          .thenComparing(Sensor::kind)
          .thenComparingInt(Sensor::source);

  /** A level now, or a count since the last reading. */
  public enum Kind {
    WAITING,
    PRESENT,
    ARRIVALS,
    COMPLETED;

    public boolean isCounter() {
      return this == ARRIVALS || this == COMPLETED;
    }

    static Kind of(String label) {
      return valueOf(label.toUpperCase(Locale.ROOT));
    }

    public String label() {
      return name().toLowerCase(Locale.ROOT);
    }
  }
}
