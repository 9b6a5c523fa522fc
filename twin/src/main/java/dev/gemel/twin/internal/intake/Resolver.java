package dev.gemel.twin.internal.intake;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Checks an event against a model and looks up its names. */
final class Resolver {
  private static final List<String> SENSORS =
      List.of("waiting", "present", "arrivals", "completed");

  private final Map<String, Integer> stations;
  private final Map<String, Integer> sources;

  Resolver(Model model) {
    stations = index(model.stationNames());
    sources = index(model.sourceNames());
  }

  Observation resolve(Event event) {
    EventType type = event.type();
    if (type.concernsEntity() && event.entity().isEmpty()) {
      throw new BadInputException("the " + type.label() + " event has no 'entity'; add one");
    }
    double value = event.value();
    if (type == EventType.CAPACITY
        && !(value >= 0 && value <= Servers.MOST && value == Math.rint(value))) {
      throw new BadInputException(
          "a capacity event needs a 'value' that is a whole number from 0 to " + Servers.MOST);
    }
    if (type == EventType.READING && !SENSORS.contains(event.sensor())) {
      throw new BadInputException(
          "unknown sensor "
              + quote(event.sensor())
              + "; "
              + Suggestion.of(event.sensor(), SENSORS));
    }
    if (type == EventType.READING && !(value >= 0 && Double.isFinite(value))) {
      throw new BadInputException(
          "a reading needs a 'value' of 0 or more; if a counter was reset, leave this one out");
    }
    int station =
        event.station().isEmpty() && stations.size() == 1
            ? 0
            : find("station", event.station(), stations);
    boolean named =
        (type.concernsEntity() || type == EventType.READING) && !event.source().isEmpty();
    return new Observation(
        event,
        station,
        sources.size() == 1 ? 0 : named ? find("class", event.source(), sources) : -1);
  }

  private static int find(String field, String name, Map<String, Integer> known) {
    Integer index = known.get(name);
    if (index == null) {
      String fault =
          name.isEmpty()
              ? "the event has no '" + field + "'"
              : "unknown " + field + " " + quote(name);
      throw new BadInputException(fault + "; " + Suggestion.of(name, known.keySet()));
    }
    return index;
  }

  private static Map<String, Integer> index(List<String> names) {
    Map<String, Integer> index = new LinkedHashMap<>();
    names.forEach(name -> index.put(name, index.size()));
    return index;
  }
}
