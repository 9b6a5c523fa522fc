package dev.gemel.twin.internal.mirror;

import java.util.Comparator;

/**
 * A counter or a level gauge at a station. It identifies no entities.
 *
 * @param source the one class whose arrivals it counts, or -1
 */
public record Sensor(int station, SensorKind kind, int source) {
  static final Comparator<Sensor> ORDER =
      Comparator.comparingInt(Sensor::station)
          .thenComparing(Sensor::kind)
          .thenComparingInt(Sensor::source);
}
