package dev.gemel.twin.internal.intake;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.Units;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Checks an event against a model and looks up its names. */
public final class Resolver {
  private static final List<String> SENSORS =
      List.of("waiting", "present", "arrivals", "completed");

  private final Map<String, Integer> stations;
  private final Map<String, Integer> sources;

  private final Model model;

  public Resolver(Model model) {
    this.model = model;
    stations = index(model.stationNames());
    sources = index(model.sourceNames());
  }

  public Observation resolve(Event event) {
    EventType type = event.type();
    boolean order = type == EventType.ORDER;
    if ((order || type.concernsEntity()) && event.entity().isEmpty()) {
      throw new BadInputException("the " + type.label() + " event has no 'entity'; add one");
    }
    if (model.feed().arrivalsOnly() && type.concernsEntity() && type != EventType.ARRIVE) {
      throw new BadInputException(
          "the model says that only arrivals are logged, but this is an event of type "
              + type.label()
              + "; take out events.logged");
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
    if (order) {
      checkOrder(event);
    }
    boolean implicit =
        event.station().isEmpty()
            && (stations.size() == 1
                || order
                || (type == EventType.ARRIVE && model.feed().arrivalsOnly()));
    int stated = implicit ? -1 : find("station", event.station(), stations);
    boolean named =
        order
            || ((type.concernsEntity() || type == EventType.READING) && !event.source().isEmpty());
    int source = sources.size() == 1 ? 0 : named ? find("class", event.source(), sources) : -1;
    int station =
        implicit ? model.sources().get(Math.max(0, source)).to().reached().get(0) : stated;
    if (!event.attributes().isEmpty()) {
      (order ? model.visitedBy(source).stream() : IntStream.of(station))
          .forEach(at -> checkUnits(event, model.stations().get(at)));
    }
    return new Observation(event, station, source);
  }

  private static void checkOrder(Event event) {
    if (!Double.isFinite(event.value())) {
      throw new BadInputException(
          "the order has no 'arrived'; give the time at which it is released");
    }
    if (event.attributes().containsKey(Event.DUE) && !(Observation.due(event) >= event.value())) {
      throw new BadInputException(
          "the order "
              + quote(event.entity())
              + " is due before its release at "
              + Event.instant(Event.micros(event.value()))
              + "; make 'due' a time after 'arrived', or leave it empty");
    }
  }

  private void checkUnits(Event event, StationSpec station) {
    Units units = station.rules().units();
    if (units != null
        && units.attribute() >= 0
        && station.servers() instanceof Servers.Planned planned) {
      Attribute attribute = model.attributes().get(units.attribute());
      String text = event.attributes().getOrDefault(attribute.name(), "");
      long servers = (long) planned.most() + station.rules().added();
      if (attribute.parse(text) > (double) servers) {
        throw new BadInputException(
            "'"
                + attribute.name()
                + "' is "
                + text
                + ", but "
                + station.name()
                + " has only "
                + servers
                + " servers, so the entity could never start; correct the value, or raise 'servers'"
                + " in the model");
      }
    }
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
