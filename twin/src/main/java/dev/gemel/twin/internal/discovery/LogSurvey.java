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
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One pass over a log, with all that it shows. */
public final class LogSurvey {
  private static final int MAX_STATIONS = 1000;
  private static final int MAX_CLASSES = 20;
  private static final int ENOUGH_IN_A_CLASS = 30;

  final Map<String, StationSurvey> stations = new LinkedHashMap<>();
  final RouteSurvey routes = new RouteSurvey();
  final Precedence precedence = new Precedence();
  final Iterable<Event> log;
  final ZoneId zone;
  private final Set<String> classes = new HashSet<>();
  private final Map<String, Integer> busyServers = new HashMap<>();
  private long named;
  private long doubled;
  private long arrivals;
  private long assigned;
  private double first = Double.NaN;
  private double last;
  private long tick = 60_000_000;

  /** The events must be in order of time. */
  public LogSurvey(Iterable<Event> log, ZoneId zone) {
    this(log, zone, survey -> {});
  }

  /** {@code settled} hears of the end of each instant. */
  LogSurvey(Iterable<Event> log, ZoneId zone, Consumer<LogSurvey> settled) {
    this.log = log;
    this.zone = zone;
    List<Event> instant = new ArrayList<>();
    for (Iterator<Event> events = log.iterator(); events.hasNext() || !instant.isEmpty(); ) {
      Event next = events.hasNext() ? events.next() : null;
      if (!instant.isEmpty() && (next == null || next.time() != instant.get(0).time())) {
        take(instant);
        settled.accept(this);
        instant.clear();
      }
      Optional.ofNullable(next).ifPresent(instant::add);
    }
    routes.conclude(last);
  }

  /** Visits in hand end first; one that begins and ends at this instant ends last. */
  private void take(List<Event> instant) {
    last = Event.seconds(instant.get(0).time());
    first = Double.isNaN(first) ? last : first;
    while (instant.get(0).time() % tick != 0) {
      tick = tick > 1_000_000 ? 1_000_000 : tick / 10;
    }
    Map<Boolean, List<Event>> ending =
        instant.stream()
            .collect(
                Collectors.partitioningBy(
                    event ->
                        event.type() == EventType.END && station(event).isServing(event.entity())));
    Stream.concat(
            requireNonNull(ending.get(true)).stream(),
            requireNonNull(ending.get(false)).stream().sorted(Comparator.comparing(Event::type)))
        .forEach(this::take);
    instant.forEach(event -> station(event).settle());
  }

  private void take(Event event) {
    if (classes.size() <= MAX_CLASSES
        && event.type() == EventType.ARRIVE
        && !event.source().isEmpty()) {
      classes.add(event.source());
    }
    Event seen = hasTooManyClasses() ? event.with(event.station(), "") : event;
    station(event).take(seen, precedence);
    if (event.type().concernsEntity()) {
      routes.take(seen);
    }
    arrivals += event.type() == EventType.ARRIVE ? 1 : 0;
    if (!event.server().isEmpty()) {
      switch (event.type()) {
        case ARRIVE -> assigned++;
        case START -> {
          named++;
          doubled += busyServers.merge(event.server(), 1, Integer::sum) > 1 ? 1 : 0;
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

  /** The share of entries that would fall on one tick of the clock by chance, at an even rate. */
  double coincidence(long entries) {
    return entries * Event.seconds(tick) / Math.max(1, last - first);
  }

  /** Whether servers are named, and each does one thing at a time. */
  boolean hasSingleServers() {
    return named > 0 && doubled < 0.05 * named;
  }

  /** Whether entities queue for a named machine, so that those are the stations. */
  public boolean queuesAtServers() {
    return hasSingleServers() && assigned > 0.95 * arrivals;
  }

  /** Whether the classes have too few entities each for their arrivals to be learned well. */
  public boolean hasThinClasses() {
    return routes.entries.size() > 1
        && routes.entries.values().stream()
                .flatMap(counts -> counts.values().stream())
                .mapToLong(count -> count)
                .sum()
            < (long) ENOUGH_IN_A_CLASS * routes.entries.size();
  }

  public boolean hasTooManyClasses() {
    return classes.size() > MAX_CLASSES;
  }

  /** The steps that take no time and only mark where a case begins or ends. */
  public List<String> markers() {
    List<String> markers =
        stations.keySet().stream()
            .filter(
                name -> {
                  StationSurvey station = requireNonNull(stations.get(name));
                  boolean entered =
                      routes.entries.values().stream().anyMatch(counts -> counts.containsKey(name));
                  return station.served > 0
                      && station.serviceTime == 0
                      && station.abandoned == 0
                      && (entered || routes.exits.containsKey(name));
                })
            .toList();
    return markers.size() < stations.size() ? markers : List.of();
  }
}
