package dev.gemel.twin.internal.intake;

import static dev.gemel.twin.model.BadInputException.quote;

import dev.gemel.des.flow.Units;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.Attribute;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Program;
import dev.gemel.twin.model.ReportedState;
import dev.gemel.twin.model.SensorNames;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Checks an event against a model and looks up its names. */
public final class Resolver {

  /** The attribute under which a state that stands for an unknown word keeps that word. */
  public static final String UNMAPPED = "unmapped state";

  private final Map<String, Integer> stations;
  private final Map<String, Integer> sources;

  private final Map<Integer, Boolean> soleClass = new ConcurrentHashMap<>();
  private final Model model;

  public Resolver(Model model) {
    this.model = model;
    stations = index(model.stationNames());
    sources = index(model.sourceNames());
  }

  public Observation resolve(Event event) {
    EventType type = event.type();
    if (model.program() != null) {
      return resolve(event, model.program());
    }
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

    if (order) {
      checkOrder(event);
    }
    boolean implicit =
        event.station().isEmpty()
            && (stations.size() == 1
                || order
                || (type == EventType.ARRIVE && model.feed().arrivalsOnly()));
    int stated = implicit ? -1 : find("station", event.station(), stations);
    boolean sensed = type == EventType.READING || type == EventType.STATE;
    boolean named =
        order
            || (!event.source().isEmpty()
                && (type.concernsEntity() || (sensed && !isProduct(event, Math.max(0, stated)))));
    int source = sources.size() == 1 ? 0 : named ? find("class", event.source(), sources) : -1;
    int station =
        implicit ? model.sources().get(Math.max(0, source)).to().reached().get(0) : stated;
    if (!event.attributes().isEmpty()) {
      (order ? model.visitedBy(source).stream() : IntStream.of(station))
          .forEach(at -> checkUnits(event, model.stations().get(at)));
    }
    if (type == EventType.READING) {
      checkReading(event, model.stations().get(station));
    } else if (type == EventType.STATE) {
      checkState(event, model.stations().get(station));
    }
    return new Observation(event, station, source);
  }

  /**
   * A reading is known by its sensor alone, or by {@code STATION.SENSOR} if the program has that.
   */
  private Observation resolve(Event event, Program program) {
    if (event.type() != EventType.READING) {
      find("station", event.station(), index(program.stations()));
      return new Observation(event, find("station", event.station(), stations), 0);
    }
    String qualified = event.station() + "." + event.sensor();
    String sensor = program.sensors().contains(qualified) ? qualified : event.sensor();
    find("sensor", sensor, index(program.sensors()));
    if (!(Math.abs(event.value()) < 1e15)) {
      throw new BadInputException(
          "a reading needs a 'value' that is a number of at most 15 digits");
    }
    return new Observation(
        new Event(
            event.time(),
            event.timeIsGuessed(),
            event.type(),
            "",
            "",
            "",
            event.server(),
            sensor,
            event.value(),
            event.id(),
            event.origin(),
            event.attributes()),
        0,
        0);
  }

  /** At a station that has one class, any other name is that of a product. */
  private boolean isProduct(Event event, int station) {
    return sources.size() > 1
        && !sources.containsKey(event.source())
        && !event.sensor().equals(SensorNames.ARRIVALS)
        && soleClass.computeIfAbsent(station, key -> model.classesAt(station).size() == 1);
  }

  private static void checkReading(Event event, StationSpec station) {
    String sensor = event.sensor();
    double value = event.value();
    if (station.machines().hasSignal(sensor)) {
      if (!(Math.abs(value) < 1e15)) {
        throw new BadInputException(
            "a reading needs a 'value' that is a number of at most 15 digits");
      }
    } else if (!SensorNames.ALL.contains(sensor)) {
      throw new BadInputException(
          "unknown sensor "
              + quote(sensor)
              + "; "
              + Suggestion.of(
                  sensor,
                  Stream.concat(
                          SensorNames.ALL.stream(), station.machines().signals().keySet().stream())
                      .toList())
              + "; a process value must be listed under stations."
              + station.name()
              + ".signals");
    } else if (!(value >= 0 && Double.isFinite(value))) {
      throw new BadInputException(
          "a reading needs a 'value' of 0 or more; if a counter was reset, leave this one out");
    } else if (sensor.equals(SensorNames.BUSY) && value > 1) {
      throw new BadInputException(
          "'busy' is a share of the servers' time; write it like 0.85 or 85%");
    } else if (sensor.equals(SensorNames.BUSY)
        && (station.isUnlimited() || station.servers() instanceof Learned)) {
      throw new BadInputException(
          "'busy' is a share of the servers' time; give stations."
              + station.name()
              + ".servers a number or a calendar");
    }
  }

  private void checkState(Event event, StationSpec station) {
    if (event.sensor().isEmpty()) {
      throw new BadInputException("the state event has no 'state'; add one, like running");
    }
    if (event.server().isEmpty() && station.mostServers() > 1) {
      throw new BadInputException(
          "the state event has no 'server', and "
              + station.name()
              + " has several; name the machine");
    }
    if (model.feed().states().find(event.sensor()).isEmpty()) {
      throw new BadInputException(
          "unknown state "
              + quote(event.sensor())
              + "; say under events.states in the model which of running, starved, blocked, idle,"
              + " down, changeover and planned it is, or write events: {states: packml} or"
              + " mtconnect");
    }
  }

  /**
   * What can be kept of a rejected event: a state that has no meaning still ends the one before.
   */
  Optional<Observation> remnant(Event event) {
    if (event.type() != EventType.STATE) {
      return Optional.empty();
    }
    try {
      return Optional.of(
          resolve(
              new Event(
                  event.time(),
                  event.timeIsGuessed(),
                  event.type(),
                  "",
                  event.station(),
                  "",
                  event.server(),
                  ReportedState.UNKNOWN.label(),
                  Double.NaN,
                  "",
                  event.origin(),
                  Map.of(UNMAPPED, event.sensor()))));
    } catch (BadInputException e) {
      return Optional.empty();
    }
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

  /**
   * Fills in the names that were implicit, since a later model may need them. A product stays one.
   */
  Event explicit(Observation held) {
    return held.event()
        .with(
            model.stations().get(held.station()).name(),
            held.source() < 0 || held.type() == EventType.READING || held.type() == EventType.STATE
                ? held.event().source()
                : model.sources().get(held.source()).name());
  }
}
