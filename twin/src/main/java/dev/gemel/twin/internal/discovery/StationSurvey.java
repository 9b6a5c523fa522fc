package dev.gemel.twin.internal.discovery;

import static java.util.Objects.requireNonNull;

import dev.gemel.twin.event.Event;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a log shows of one station. Times are seconds since the epoch. */
final class StationSurvey {
  /** A wait below this fraction of the mean service is taken as start-up delay, not queueing. */
  private static final double START_UP_SHARE = 0.1;

  private static final int MAX_NAMES = 10_000;

  private record Queued(double since, String source, boolean foundEmpty) {}

  final StaffingSurvey staffing;
  final Set<String> servers = new HashSet<>();
  long visits;
  long served;
  long abandoned;
  long balked;
  long failures;
  int maxWaiting;
  int minWaitingAtBalk = Integer.MAX_VALUE;
  double serviceTime;
  double longestStay;

  /** The arrivals at an empty station, and those of them that did not start at once. */
  long foundEmpty;

  long delayed;

  private final LinkedHashMap<String, Queued> waiting = new LinkedHashMap<>();
  private final Map<String, LinkedHashMap<String, Double>> waitingByClass = new HashMap<>();
  private final Map<String, Double> serving = new HashMap<>();
  private double previousTime = Double.NaN;
  private int down;

  StationSurvey(ZoneId zone) {
    staffing = new StaffingSurvey(zone);
  }

  boolean isServing(String entity) {
    return serving.containsKey(entity);
  }

  int busy() {
    return serving.size();
  }

  /** When the present queue outlasts a start-up delay; infinite if there is no queue. */
  double queuedFrom() {
    return waiting.isEmpty() || down > 0
        ? Double.POSITIVE_INFINITY
        : waiting.values().iterator().next().since
            + Math.max(1, START_UP_SHARE * serviceTime / Math.max(1, served));
  }

  void add(Event event, Precedence precedence) {
    double now = Event.seconds(event.time());
    staffing.queued(Math.max(previousTime, queuedFrom()), now, busy());
    previousTime = now;
    switch (event.type()) {
      case ARRIVE -> {
        visits++;
        leaveQueue(event.entity(), now);
        waiting.put(
            event.entity(),
            new Queued(now, event.source(), serving.isEmpty() && waiting.isEmpty()));
        waitingByClass
            .computeIfAbsent(event.source(), source -> new LinkedHashMap<>())
            .put(event.entity(), now);
      }
      case START -> start(event, now, precedence);
      case END -> {
        leaveQueue(event.entity(), now);
        Double since = serving.remove(event.entity());
        if (since != null) {
          served++;
          serviceTime += now - since;
          longestStay = Math.max(longestStay, now - since);
        }
      }
      case ABANDON -> {
        Queued queued = leaveQueue(event.entity(), now);
        if (queued != null && queued.since == now) {
          balked++;
          minWaitingAtBalk = Math.min(minWaitingAtBalk, waiting.size());
        } else {
          abandoned++;
        }
      }
      case FAIL -> {
        failures++;
        down++;
      }
      case REPAIR -> down = Math.max(0, down - 1);
      case CAPACITY, READING, ORDER, STATE -> {}
    }
  }

  /** Call when all events of an instant are in. */
  void endInstant() {
    maxWaiting = Math.max(maxWaiting, waiting.size());
  }

  private void start(Event event, double now, Precedence precedence) {
    Queued queued = leaveQueue(event.entity(), now);
    serving.put(event.entity(), now);
    staffing.started(now, busy());
    if (!event.server().isEmpty() && servers.size() < MAX_NAMES) {
      servers.add(event.server());
    }
    if (queued != null) {
      foundEmpty += queued.foundEmpty ? 1 : 0;
      delayed += queued.foundEmpty && now > queued.since ? 1 : 0;
      waitingByClass.forEach(
          (other, theirs) -> {
            if (!theirs.isEmpty()) {
              precedence.passed(
                  queued.source, queued.since, other, theirs.values().iterator().next());
            }
          });
    }
  }

  private @Nullable Queued leaveQueue(String entity, double now) {
    Queued queued = waiting.remove(entity);
    if (queued != null) {
      requireNonNull(waitingByClass.get(queued.source)).remove(entity);
      longestStay = Math.max(longestStay, now - queued.since);
    }
    return queued;
  }
}
