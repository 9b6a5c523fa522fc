package dev.gemel.twin.internal.input;

import dev.gemel.des.flow.Cover;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Units;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.inference.internal.learn.CountLearner;
import dev.gemel.inference.internal.learn.Posterior;
import dev.gemel.twin.internal.mirror.EntityHistory;
import dev.gemel.twin.internal.mirror.Mirror;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;
import dev.gemel.twin.model.Learned;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.TeamSpec;
import java.util.Map;

/**
 * Infers the number of servers on duty from a station's queue, in windows of about one service
 * time. If anyone waited in a window, those on duty were halfway between the mean and the most that
 * were busy: the most counts pauses as capacity, and the mean is low because queues form during
 * pauses. Otherwise the most is a lower bound.
 */
final class StaffingLearner extends InputLearner {
  static final int ALL_TEAMS = -1;
  private static final double MIN_WINDOW = 10;
  private static final double MAX_WINDOW = 900;

  /** Staffing responds to the queue of about this many windows. */
  private static final double BACKLOG_WINDOWS = 5;

  /** A server that has had nothing to do is taken to stay on duty for so many windows. */
  private static final double IDLE_WINDOWS = 10;

  /** A wait below this share of a service time may be no more than the time it takes to connect. */
  private static final double CONNECTING = 0.02;

  /** A longer time without events is taken as an outage of the feed. */
  private static final double MAX_STANDSTILL = 4 * 86_400;

  private final InputId<Staffing> id;
  private final StationSpec spec;
  private final int team;
  @Stored private CountLearner learner;
  @Stored private double serviceMean;
  @Stored private long services;
  @Stored private double counted = Double.NaN;
  @Stored private double windowStart;
  @Stored private double windowEnd = Double.NaN;
  @Stored private int busy;
  @Stored private int logged = -1;
  @Stored private double queuedFrom = Double.POSITIVE_INFINITY;
  @Stored private double lastFree = Double.NEGATIVE_INFINITY;
  @Stored private double queuedTime;
  @Stored private double queuedBusyTime;
  @Stored private int mostBusy;
  @Stored private int waiting;

  /** Where entities hold several servers: the most that there can be, since one did not fit. */
  @Stored(optional = true)
  private int ceiling = Integer.MAX_VALUE;

  /** The smoothed number waiting when the window began. */
  @Stored private double backlog;

  StaffingLearner(Model model, InputId<Staffing> id, Learned learn, int team) {
    super(model, id, CheckpointCompatibility.terms(learn, model));
    this.id = id;
    this.team = team;
    spec = model.stations().get(id.owner());
    learner = new CountLearner(model.slots(), learn.drifts(), learn.prior(), 3);
  }

  @Override
  public void durationObserved(
      Phase phase,
      EntityHistory entity,
      double from,
      double until,
      boolean ended,
      double resolution) {
    if (phase == Phase.SERVICE && ended) {
      double capped = serviceMean > 0 ? Math.min(until - from, 20 * serviceMean) : until - from;
      serviceMean += (capped - serviceMean) / Math.min(++services, 1000);
    }
  }

  @Override
  public void settle(double now, StationMirror station, double resolution) {
    countUntil(now);
    double grace = Math.max(resolution, CONNECTING * serviceMean);
    // The servers that rules add are not part of the usual number.
    int byRules = team == ALL_TEAMS ? station.duty().byRules() : 0;
    busy = Math.max(0, atWork(now, station) - byRules);
    waiting = team == ALL_TEAMS ? station.waiting().size() : 0;
    logged =
        (team == ALL_TEAMS
                ? station.duty().logged()
                : station.roster().logged(spec.givenTeams().get(team).name(), now))
            .orElse(-1);
    logged = logged < 0 ? logged : Math.max(0, logged - byRules);
    if (station.lastStart() == now) {
      mostBusy = Math.max(mostBusy, busy);
      lastFree = station.latestArrivalStarted() == now ? now : lastFree;
    }
    // Anyone who was overtaken by an arrival served at once is not waiting for a free server.
    queuedFrom = Double.POSITIVE_INFINITY;
    if (team != ALL_TEAMS) {
      TeamSpec own = spec.givenTeams().get(team);
      if (station.anyWaiting(source -> own.skill(source).isPresent())) {
        queuedFrom =
            station.waiting().stream()
                .flatMap(
                    stay ->
                        own
                            .skill(stay.source())
                            .map(skill -> stay.since() + skill.after() + grace)
                            .stream())
                .findFirst()
                .orElseThrow();
      }
      return;
    }
    Units units = spec.rules().units();
    for (Stay stay : station.waiting()) {
      if (stay.since() >= lastFree || units != null || spec.teams() != null) {
        queuedFrom = stay.since() + grace;
        ceiling =
            units != null && queuedFrom <= now
                ? Math.min(ceiling, busy + units.of(stay.history()) - 1)
                : ceiling;
        break;
      }
    }
  }

  /**
   * A server may be on duty and idle while others wait: in its pause, or for lack of their skill.
   */
  private int atWork(double now, StationMirror station) {
    boolean pauses = spec.timings().containsKey(Phase.WRAP_UP);
    int concurrency = spec.rules().concurrency().size();
    if (!pauses && spec.teams() == null && concurrency == 1) {
      return station.busy();
    }
    double since = pauses ? now - window() : now;
    int active = station.roster().active(team, since);
    if (team != ALL_TEAMS) {
      return active;
    }
    int unskilled =
        spec.teams() == null || station.waiting().isEmpty()
            ? 0
            : station
                .roster()
                .idleWithout(
                    source -> station.anyWaiting(other -> other == source),
                    now - IDLE_WINDOWS * window(),
                    since);
    return Math.max(active, -Math.floorDiv(-station.busy(), concurrency)) + unskilled;
  }

  @Override
  public void conclude(double at, Mirror mirror, Posteriors into) {
    into.put(id, posterior(at));
  }

  /** No event may follow. */
  Posterior<Staffing> posterior(double at) {
    countUntil(at);
    closeWindow(at);
    return learner
        .posterior()
        .map((horizon, count) -> Staffing.of(count, horizon, backlog, memory()));
  }

  @Override
  public void effectiveSizes(Map<String, Double> into) {
    into.put(name(), learner.effectiveSize());
  }

  private void countUntil(double now) {
    if (!(now - counted <= MAX_STANDSTILL)) {
      if (!Double.isNaN(counted)) {
        closeWindow(counted);
      }
      counted = now;
      windowStart = now;
      windowEnd = now + window();
    }
    while (windowEnd <= now) {
      count(windowEnd);
      closeWindow(windowEnd);
      // While nothing happens, one long window says as much as many short ones.
      windowEnd += Math.max(window(), Math.min(MAX_WINDOW, now - windowEnd));
    }
    count(now);
  }

  private double memory() {
    return BACKLOG_WINDOWS * window();
  }

  private double window() {
    return Math.max(MIN_WINDOW, Math.min(MAX_WINDOW, serviceMean));
  }

  private void count(double until) {
    double seconds = until - Math.max(counted, queuedFrom);
    if (seconds > 0) {
      queuedTime += seconds;
      queuedBusyTime += seconds * busy;
    }
    counted = until;
  }

  private void closeWindow(double time) {
    if (logged >= 0) {
      learner.about(time, logged, backlog);
    } else if (ceiling < Integer.MAX_VALUE) {
      int least =
          Math.max(1, Math.max(mostBusy, (int) (queuedBusyTime / Math.max(queuedTime, 1e-9))));
      learner.between(time, least, Math.max(least, ceiling), backlog);
    } else if (queuedTime > 0 && spec.rules().units() == null) {
      double meanBusy = queuedBusyTime / queuedTime;
      learner.about(time, (meanBusy + Math.max(meanBusy, mostBusy)) / 2, backlog);
    } else if (mostBusy > 0) {
      learner.atLeast(time, mostBusy, backlog);
    }
    queuedTime = 0;
    queuedBusyTime = 0;
    mostBusy = 0;
    ceiling = Integer.MAX_VALUE;
    backlog = Cover.smooth(backlog, waiting, time - windowStart, memory());
    windowStart = time;
  }
}
