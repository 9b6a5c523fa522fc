package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import dev.gemel.twin.model.BadInputException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The statistics of a log that discovery needs, collected in one pass. */
public final class LogSurvey {
  private static final int MAX_STATIONS = 1000;
  private static final int MAX_CLASSES = 20;
  private static final int MIN_CLASS_SIZE = 30;

  final Map<String, StationSurvey> stations = new LinkedHashMap<>();
  final RouteSurvey routes = new RouteSurvey();
  final Precedence precedence = new Precedence();
  final Iterable<Event> log;
  final ZoneId zone;
  private final Set<String> classes = new HashSet<>();
  private final Map<String, Integer> busyServers = new HashMap<>();
  private long namedStarts;
  private long overlappingStarts;
  private long arrivals;
  private long assignedArrivals;
  private double first = Double.NaN;
  private double last;
  private long tick = 60_000_000;

  /** The events must be in order of time. */
  public LogSurvey(Iterable<Event> log, ZoneId zone) {
    this(log, zone, survey -> {});
  }

  /** {@code afterInstant} is called after the events of each instant. */
  LogSurvey(Iterable<Event> log, ZoneId zone, Consumer<LogSurvey> afterInstant) {
    this.log = log;
    this.zone = zone;
    List<Event> instant = new ArrayList<>();
    for (Event event : log) {
      if (event.type() == EventType.ORDER) {
        continue;
      }
      if (!instant.isEmpty() && event.time() != instant.get(0).time()) {
        add(instant);
        afterInstant.accept(this);
        instant.clear();
      }
      instant.add(event);
    }
    if (!instant.isEmpty()) {
      add(instant);
      afterInstant.accept(this);
    }
    routes.finish(last);
  }

  /** Services in progress end first; one that starts and ends at this instant ends last. */
  private void add(List<Event> instant) {
    last = Event.seconds(instant.get(0).time());
    first = Double.isNaN(first) ? last : first;
    while (instant.get(0).time() % tick != 0) {
      tick = tick > 1_000_000 ? 1_000_000 : tick / 10;
    }
    // Sorting finishes before any event is applied.
    instant.stream()
        .sorted(Comparator.comparing(this::isNotEnding).thenComparing(Event::type))
        .forEachOrdered(this::add);
    instant.forEach(event -> station(event).endInstant());
  }

  private boolean isNotEnding(Event event) {
    return event.type() != EventType.END || !station(event).isServing(event.entity());
  }

  private void add(Event event) {
    if (classes.size() <= MAX_CLASSES
        && event.type() == EventType.ARRIVE
        && !event.source().isEmpty()) {
      classes.add(event.source());
    }
    Event seen = hasTooManyClasses() ? event.with(event.station(), "") : event;
    station(event).add(seen, precedence);
    if (event.type().concernsEntity()) {
      routes.add(seen);
    }
    arrivals += event.type() == EventType.ARRIVE ? 1 : 0;
    if (!event.server().isEmpty()) {
      switch (event.type()) {
        case ARRIVE -> assignedArrivals++;
        case START -> {
          namedStarts++;
          overlappingStarts += busyServers.merge(event.server(), 1, Integer::sum) > 1 ? 1 : 0;
        }
        case END ->
            busyServers.computeIfPresent(
                event.server(), (server, count) -> count > 1 ? count - 1 : null);
        default -> {}
      }
    }
  }

  private StationSurvey station(Event event) {
    StationSurvey station =
        stations.computeIfAbsent(event.station(), name -> new StationSurvey(zone));
    if (stations.size() > MAX_STATIONS) {
      throw new BadInputException(
          event
              .origin()
              .says(
                  "the log has over "
                      + MAX_STATIONS
                      + " stations, which is the limit; name a coarser column with --map"
                      + " station=COLUMN"));
    }
    return station;
  }

  double now() {
    return last;
  }

  /** The share of entries that would share a clock tick by chance, at a constant rate. */
  double coincidence(long entries) {
    return entries * Event.seconds(tick) / Math.max(1, last - first);
  }

  /** Whether servers are named, and each does one thing at a time. */
  boolean hasSingleServers() {
    return namedStarts > 0 && overlappingStarts < 0.05 * namedStarts;
  }

  /** Whether entities queue for a named machine, so that those are the stations. */
  public boolean queuesAtServers() {
    return hasSingleServers() && assignedArrivals > 0.95 * arrivals;
  }

  /** Whether the classes have too few entities each for their arrivals to be learned well. */
  public boolean hasThinClasses() {
    long entities = routes.entries.values().stream().mapToLong(RouteSurvey::total).sum();
    return routes.entries.size() > 1 && entities < (long) MIN_CLASS_SIZE * routes.entries.size();
  }

  public boolean hasTooManyClasses() {
    return classes.size() > MAX_CLASSES;
  }

  /** The steps that add no time and only mark where a case begins or ends. */
  public List<String> markers() {
    List<String> markers = stations.keySet().stream().filter(this::isMarker).toList();
    return markers.size() < stations.size() ? markers : List.of();
  }

  private boolean isMarker(String name) {
    StationSurvey station = requireNonNull(stations.get(name));
    boolean entered = routes.entries.values().stream().anyMatch(counts -> counts.containsKey(name));
    return station.served > 0
        && station.serviceTime == 0
        && station.abandoned == 0
        && (entered || routes.exits.containsKey(name));
  }

  /** From its first event to its last. */
  double seconds() {
    return last - first;
  }
}
