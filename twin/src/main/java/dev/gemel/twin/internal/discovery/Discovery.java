package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Calendar;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Servers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the survey of a log into the outline of a model. */
public final class Discovery {
  private final LogSurvey survey;
  private final boolean queuesLogged;
  private final Map<String, Integer> pools = new LinkedHashMap<>();
  private final Map<String, String> poolOf = new HashMap<>();

  private Discovery(LogSurvey survey, boolean queuesLogged) {
    this.survey = survey;
    this.queuesLogged = queuesLogged;
  }

  /**
   * Without {@code queuesLogged}, a wait is only the time between two steps, whatever its cause.
   */
  public static Outline outline(LogSurvey survey, boolean queuesLogged) {
    if (survey.routes.entries.isEmpty()) {
      throw new BadInputException(
          "no entity arrives in this log, so it shows no model; name a log with visits, or with"
              + " arrive, start and end events");
    }
    return new Discovery(survey, queuesLogged).outline();
  }

  private Outline outline() {
    findPools();
    RouteSurvey routes = survey.routes;
    // Entities with no class among classes are left to the mirror, which counts them.
    List<Outline.SourceOutline> sources =
        routes.entries.keySet().stream()
            .filter(name -> !name.isEmpty() || routes.entries.size() == 1)
            .map(this::source)
            .toList();
    List<Outline.StationOutline> stations =
        survey.stations.keySet().stream()
            .filter(name -> !name.isEmpty() || survey.stations.size() == 1)
            .map(this::station)
            .toList();
    return new Outline(
        sources,
        stations,
        pools,
        survey.stations.values().stream()
            .mapToDouble(station -> station.longestStay)
            .max()
            .orElse(0),
        routes.longestMove.values().stream().max(Double::compare).orElse(0.0));
  }

  private Outline.SourceOutline source(String name) {
    Map<String, Long> entries = requireNonNull(survey.routes.entries.get(name));
    long count = entries.values().stream().mapToLong(each -> each).sum();
    long together = survey.routes.together.getOrDefault(name, 0L);
    return new Outline.SourceOutline(
        name,
        count,
        together >= 5 && together > count * Math.max(0.15, 5 * survey.coincidence(count)),
        survey.precedence.priority(name),
        RouteSurvey.flows(entries, Stream.empty()));
  }

  private Outline.StationOutline station(String name) {
    StationSurvey seen = seen(name);
    Map<String, Outline.Value> keys = new LinkedHashMap<>();
    String pool = poolOf.get(name);
    if (pool != null) {
      keys.put(
          "needs",
          new Outline.Value(pool, "its queue stands still while the pool is busy elsewhere"));
    }
    keys.put("service", new Outline.Value("learn", seen.served == 0 ? "none has ended yet" : ""));
    boolean full = seen.turnedAway >= 3 && seen.leastWaitingWhenTurnedAway >= seen.mostWaiting;
    if (full) {
      keys.put(
          "queue_limit",
          new Outline.Value(
              "" + seen.mostWaiting, seen.turnedAway + " found so many waiting and left at once"));
    }
    if (seen.abandoned > 0) {
      keys.put("patience", new Outline.Value("learn", seen.abandoned + " left the queue unserved"));
    }
    if (!full && seen.turnedAway > seen.abandoned / 10) {
      keys.put("balk", new Outline.Value("learn", seen.turnedAway + " left at once"));
    }
    Occupancy occupancy = seen.occupancy;
    int most = occupancy.most();
    Optional<Calendar> calendar =
        pool == null && isUnexplained(name) ? occupancy.calendar() : Optional.empty();
    boolean varies = pool == null && isUnexplained(name) && calendar.isEmpty();
    boolean delays = varies && !queuesLogged && seen.abandoned + seen.failures == 0;
    if (delays) {
      keys.put("setup", new Outline.Value("learn", "the wait before a start, as a delay"));
    } else if (pool == null
        && seen.foundEmpty >= 5
        && seen.delayed > 0.9 * seen.foundEmpty
        && most == 1) {
      keys.put(
          "setup", new Outline.Value("learn", "even at an empty station, a start takes a moment"));
    }
    if (seen.failures > 0) {
      keys.put(
          "breakdowns",
          new Outline.Value("{up: learn, repair: learn}", seen.failures + " failures"));
    }
    long moves =
        survey.routes.moves.getOrDefault(name, Map.of()).values().stream()
            .mapToLong(count -> count)
            .sum();
    if (2 * survey.routes.slowMoves.getOrDefault(name, 0L) > moves) {
      keys.put("transport", new Outline.Value("learn", "the way to the next station takes time"));
    }
    if (delays) {
      return new Outline.StationOutline(
          name,
          seen.visits,
          new Servers.Fixed(Station.UNLIMITED),
          "up to " + most + " at once; busy servers do not explain its waits",
          keys,
          survey.routes.from(name));
    }
    boolean ample =
        pool == null
            && most > 1
            && occupancy.queuedTime() == 0
            && !full
            && seen.failures == 0
            && !survey.hasSingleServers();
    Servers servers =
        calendar.isPresent()
            ? new Servers.Shifts(calendar.get())
            : varies && most > 1
                ? Learned.FREELY
                : new Servers.Fixed(ample ? Station.UNLIMITED : most);
    String reason =
        calendar.isPresent()
            ? "these shifts explain its queues"
            : ample
                ? "nobody waited; up to " + most + " were served at once"
                : !varies
                    ? "the most at work at once"
                    : most > 1
                        ? "up to " + most + " at work at once, but often fewer while some waited"
                        : "never more at once, though it was often idle while some waited";
    return new Outline.StationOutline(
        name, seen.visits, servers, reason, keys, survey.routes.from(name));
  }

  /** Whether it had queues worth the name while not all of its servers were busy. */
  private boolean isUnexplained(String name) {
    Occupancy occupancy = seen(name).occupancy;
    int most = occupancy.most();
    return occupancy.queuedTime() > 0.02 * seen(name).serviceTime
        && occupancy.explains(slot -> most) < Occupancy.EXPLAINED;
  }

  /**
   * Stations may share workers if they share the names of servers, or with no names, if their
   * queues have no other explanation. They do if their workers together explain those queues.
   */
  private void findPools() {
    List<Set<String>> groups = new ArrayList<>();
    for (String name : survey.stations.keySet()) {
      if (survey.hasSingleServers()
          || (seen(name).servers.isEmpty()
              && isUnexplained(name)
              && seen(name).occupancy.calendar().isEmpty())) {
        Predicate<Set<String>> shares =
            group ->
                !survey.hasSingleServers()
                    || group.stream()
                        .anyMatch(
                            other ->
                                !Collections.disjoint(seen(other).servers, seen(name).servers));
        Set<String> joined =
            groups.stream()
                .filter(shares)
                .flatMap(Set::stream)
                .collect(Collectors.toCollection(TreeSet::new));
        groups.removeIf(shares);
        joined.add(name);
        groups.add(joined);
      }
    }
    groups.stream()
        .filter(group -> group.size() > 1 && group.stream().anyMatch(this::isUnexplained))
        .limit(20)
        .forEach(
            group -> {
              Occupancy together = together(group);
              int size = together.most();
              if (together.explains(slot -> size) >= Occupancy.EXPLAINED) {
                String pool = "workers" + (pools.isEmpty() ? "" : pools.size() + 1);
                pools.put(pool, size);
                group.forEach(name -> poolOf.put(name, pool));
              }
            });
  }

  /** The busy servers of a group, while one of its stations has a queue and a server to spare. */
  private Occupancy together(Set<String> group) {
    Occupancy together = new Occupancy(survey.zone);
    Map<String, Integer> most =
        group.stream().collect(Collectors.toMap(name -> name, name -> seen(name).occupancy.most()));
    double[] since = {Double.POSITIVE_INFINITY};
    int[] busy = {0};
    var unused =
        new LogSurvey(
            survey.log,
            survey.zone,
            again -> {
              together.queued(since[0], again.now(), busy[0]);
              List<String> open = group.stream().filter(again.stations::containsKey).toList();
              Function<String, StationSurvey> now =
                  name -> requireNonNull(again.stations.get(name));
              int total = open.stream().mapToInt(name -> now.apply(name).busy()).sum();
              if (total > busy[0]) {
                together.started(again.now(), total);
              }
              busy[0] = total;
              since[0] =
                  Math.max(
                      again.now(),
                      open.stream()
                          .filter(name -> now.apply(name).busy() < most.getOrDefault(name, 0))
                          .mapToDouble(name -> now.apply(name).queuedFrom())
                          .min()
                          .orElse(Double.POSITIVE_INFINITY));
            });
    return together;
  }

  private StationSurvey seen(String name) {
    return requireNonNull(survey.stations.get(name));
  }
}
