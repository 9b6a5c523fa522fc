package dev.gemel.twin.internal.sensor;

import static dev.gemel.twin.Plants.START;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What sensors would have shown of a simulated plant. */
final class SimulatedSensors {
  private SimulatedSensors() {}

  /**
   * {@code sensors} are like {@code "press present"}. Each is read at every multiple of {@code
   * every} seconds.
   */
  static List<Event> of(List<Event> events, double every, double hours, String... sensors) {
    Map<String, Double> shown = new HashMap<>();
    List<Event> readings = new ArrayList<>();
    int next = 0;
    for (double time = START + every; time <= START + 3600 * hours; time += every) {
      for (; next < events.size() && events.get(next).time() <= Event.micros(time); next++) {
        Event event = events.get(next);
        Map<String, Integer> moves =
            switch (event.type()) {
              case ARRIVE -> Map.of("arrivals", 1, "present", 1, "waiting", 1);
              case START -> Map.of("waiting", -1);
              case END -> Map.of("completed", 1, "present", -1);
              default -> Map.of("waiting", -1, "present", -1);
            };
        moves.forEach(
            (kind, by) -> shown.merge(event.station() + " " + kind, (double) by, Double::sum));
      }
      for (String sensor : sensors) {
        readings.add(reading(time, sensor, shown.getOrDefault(sensor, 0.0)));
      }
      shown
          .keySet()
          .removeIf(sensor -> sensor.endsWith("arrivals") || sensor.endsWith("completed"));
    }
    return readings;
  }

  static Event reading(double time, String sensor, double value) {
    int space = sensor.indexOf(' ');
    return new Event(
        Event.micros(time),
        false,
        EventType.READING,
        "",
        sensor.substring(0, space),
        "",
        "",
        sensor.substring(space + 1),
        value,
        "",
        Event.Origin.UNKNOWN);
  }

  static Event showing(Event reading, double value) {
    return reading(
        Event.seconds(reading.time()), reading.station() + " " + reading.sensor(), value);
  }
}
