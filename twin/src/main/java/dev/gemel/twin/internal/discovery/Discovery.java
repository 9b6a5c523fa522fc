package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Station;
import dev.gemel.twin.internal.discovery.Outline.KeyValue;
import dev.gemel.twin.internal.discovery.Outline.StationOutline;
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
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns the survey of a log into the outline of a model. */
public final class Discovery {
  private static final int MAX_POOLS = 20;

  private final LogSurvey survey;
  private final boolean queuesLogged;
  private final Map<String, Integer> pools = new LinkedHashMap<>();
  private final Map<String, String> poolOf = new HashMap<>();

  private Discovery(LogSurvey survey, boolean queuesLogged) {
    this.survey = survey;
    this.queuesLogged = queuesLogged;
  }

  /** Without {@code queuesLogged}, a wait is just the gap between two steps, of any cause. */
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
    // In a log with classes, entities without one get no source; the mirror reports them.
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
    double longestStay =
        survey.stations.values().stream().mapToDouble(each -> each.longestStay).max().orElse(0);
    // A log that is hardly longer than its stays cannot show the longest.
    longestStay *= longestStay > survey.seconds() / 4 ? 5 : 1;
    double longestMove = routes.longestMove.values().stream().max(Double::compare).orElse(0.0);
    return new Outline(sources, stations, pools, longestStay, longestMove, Map.of());
  }

  private Outline.SourceOutline source(String name) {
    Map<String, Long> entries = requireNonNull(survey.routes.entries.get(name));
    long count = RouteSurvey.total(entries);
    long together = survey.routes.simultaneous.getOrDefault(name, 0L);
    return new Outline.SourceOutline(
        name,
        count,
        together >= 5 && together > count * Math.max(0.15, 5 * survey.coincidence(count)),
        survey.precedence.priority(name),
        RouteSurvey.flows(entries, Stream.empty()));
  }

  private StationOutline station(String name) {
    StationSurvey seen = seen(name);
    Map<String, KeyValue> keys = new LinkedHashMap<>();
    String pool = poolOf.get(name);
    if (pool != null) {
      keys.put(
          "needs", new KeyValue(pool, "its queue stands still while the pool is busy elsewhere"));
    }
    keys.put("service", learn(seen.served == 0 ? "none has ended yet" : ""));
    boolean full = seen.balked >= 3 && seen.minWaitingAtBalk >= seen.maxWaiting;
    if (full) {
      String reason = seen.balked + " found so many waiting and left at once";
      keys.put("queue_limit", new KeyValue("" + seen.maxWaiting, reason));
    }
    if (seen.abandoned > 0) {
      keys.put("patience", learn(seen.abandoned + " left the queue unserved"));
    }
    if (!full && seen.balked > seen.abandoned / 10) {
      keys.put("balk", learn(seen.balked + " left at once"));
    }
    int maxBusy = seen.staffing.maxBusy();
    boolean unexplained = pool == null && isUnexplained(name);
    Optional<Calendar> calendar = unexplained ? seen.staffing.calendar() : Optional.empty();
    boolean delays =
        unexplained && calendar.isEmpty() && !queuesLogged && seen.abandoned + seen.failures == 0;
    boolean slowToStart = seen.foundEmpty >= 5 && seen.delayed > 0.9 * seen.foundEmpty;
    if (delays) {
      keys.put("setup", learn("the wait before a start, as a delay"));
    } else if (pool == null && slowToStart && maxBusy == 1) {
      keys.put("setup", learn("even at an empty station, a start takes a moment"));
    }
    if (seen.failures > 0) {
      keys.put(
          "breakdowns", new KeyValue("{up: learn, repair: learn}", seen.failures + " failures"));
    }
    long moves = RouteSurvey.total(survey.routes.moves.getOrDefault(name, Map.of()));
    if (2 * survey.routes.slowMoves.getOrDefault(name, 0L) > moves) {
      keys.put("transport", learn("the way to the next station takes time"));
    }

    boolean neverQueued =
        pool == null && seen.staffing.queuedTime() == 0 && !full && seen.failures == 0;
    Servers servers = new Servers.Fixed(maxBusy);
    String reason = "the most at work at once";
    if (delays) {
      servers = new Servers.Fixed(Station.UNLIMITED);
      reason = "up to " + maxBusy + " at once; busy servers do not explain its waits";
    } else if (calendar.isPresent()) {
      servers = new Servers.Shifts(calendar.get());
      reason = "these shifts explain its queues";
    } else if (neverQueued && maxBusy > 1 && !survey.hasSingleServers()) {
      servers = new Servers.Fixed(Station.UNLIMITED);
      reason = "nobody waited; up to " + maxBusy + " were served at once";
    } else if (unexplained && maxBusy > 1) {
      servers = Learned.FREELY;
      reason = "up to " + maxBusy + " at work at once, but often fewer while some waited";
    } else if (unexplained) {
      reason = "never more at once, though it was often idle while some waited";
    }
    return new StationOutline(name, seen.visits, servers, reason, keys, survey.routes.from(name));
  }

  private static KeyValue learn(String reason) {
    return new KeyValue("learn", reason);
  }

  /** Whether it had substantial queues while some of its servers were idle. */
  private boolean isUnexplained(String name) {
    StaffingSurvey staffing = seen(name).staffing;
    int maxBusy = staffing.maxBusy();
    return staffing.queuedTime() > 0.02 * seen(name).serviceTime
        && staffing.saturatedShare(slot -> maxBusy) < StaffingSurvey.MIN_SATURATION;
  }

  /**
   * Candidates for a pool are stations with common server names or, without names, with unexplained
   * queues. A pool is accepted if its total number busy explains those queues.
   */
  private void findPools() {
    boolean named = survey.hasSingleServers();
    List<Set<String>> groups = new ArrayList<>();
    for (String name : survey.stations.keySet()) {
      Set<String> servers = seen(name).servers;
      if (named
          || (servers.isEmpty()
              && isUnexplained(name)
              && seen(name).staffing.calendar().isEmpty())) {
        Predicate<String> shares =
            other -> !named || !Collections.disjoint(seen(other).servers, servers);
        List<Set<String>> linked =
            groups.stream().filter(group -> group.stream().anyMatch(shares)).toList();
        Set<String> joined = new TreeSet<>(Set.of(name));
        linked.forEach(joined::addAll);
        groups.removeAll(linked);
        groups.add(joined);
      }
    }
    groups.removeIf(group -> group.size() == 1 || group.stream().noneMatch(this::isUnexplained));
    for (Set<String> group : groups.subList(0, Math.min(MAX_POOLS, groups.size()))) {
      StaffingSurvey pooled = pooled(group);
      int size = pooled.maxBusy();
      if (pooled.saturatedShare(slot -> size) >= StaffingSurvey.MIN_SATURATION) {
        String pool = "workers" + (pools.isEmpty() ? "" : pools.size() + 1);
        pools.put(pool, size);
        group.forEach(name -> poolOf.put(name, pool));
      }
    }
  }

  /** Surveys a group as one station, which queues while a member has a queue and an idle server. */
  private StaffingSurvey pooled(Set<String> group) {
    StaffingSurvey pooled = new StaffingSurvey(survey.zone);
    Map<String, Integer> servers =
        group.stream()
            .collect(Collectors.toMap(name -> name, name -> seen(name).staffing.maxBusy()));
    Consumer<LogSurvey> afterInstant =
        new Consumer<>() {
          private double queuedFrom = Double.POSITIVE_INFINITY;
          private int busy;

          @Override
          public void accept(LogSurvey pass) {
            pooled.queued(queuedFrom, pass.now(), busy);
            int before = busy;
            busy = 0;
            queuedFrom = Double.POSITIVE_INFINITY;
            for (String name : group) {
              StationSurvey station = pass.stations.get(name);
              busy += station == null ? 0 : station.busy();
              if (station != null && station.busy() < servers.getOrDefault(name, 0)) {
                queuedFrom = Math.min(queuedFrom, Math.max(pass.now(), station.queuedFrom()));
              }
            }
            if (busy > before) {
              pooled.started(pass.now(), busy);
            }
          }
        };
    var unused = new LogSurvey(survey.log, survey.zone, afterInstant);
    return pooled;
  }

  private StationSurvey seen(String name) {
    return requireNonNull(survey.stations.get(name));
  }
}
