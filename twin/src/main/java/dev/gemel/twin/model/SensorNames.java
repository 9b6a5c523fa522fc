package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.List;

/** The sensors that every station can have. Any other must be one of its signals. */
@Internal
public final class SensorNames {
  public static final String WAITING = "waiting";
  public static final String PRESENT = "present";
  public static final String ARRIVALS = "arrivals";
  public static final String COMPLETED = "completed";
  public static final String GOOD = "good";
  public static final String SCRAPPED = "scrapped";
  public static final String BUSY = "busy";
  public static final String DURATION = "duration";

  public static final List<String> ALL =
      List.of(WAITING, PRESENT, ARRIVALS, COMPLETED, GOOD, SCRAPPED, BUSY, DURATION);

  private SensorNames() {}

  /** Whether it counts the parts that a station has made. */
  public static boolean countsParts(String sensor) {
    return sensor.equals(COMPLETED) || sensor.equals(GOOD) || sensor.equals(SCRAPPED);
  }
}
