package dev.gemel.twin.internal.calibration;

import dev.gemel.des.flow.Cover;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.inference.internal.learn.CountLearner;
import dev.gemel.twin.internal.mirror.StationMirror;
import dev.gemel.twin.internal.mirror.Stay;

/**
 * Reads the number of servers on duty off a station's queue. The evidence is gathered in windows of
 * about one service time. If anyone waited in a window, those on duty were the most that were busy
 * in it, which bridges the pause between one service and the next. Otherwise they were at least
 * that many.
 */
final class StaffingLearner {
  private static final double MIN_WINDOW = 10;
  private static final double MAX_WINDOW = 900;

  /** Staffing answers to the queue of about this many windows. */
  private static final double BACKLOG_WINDOWS = 5;

  /** A wait below this share of a service time may be no more than the time it takes to connect. */
  private static final double CONNECTING = 0.02;

  /** A queue that stands still for longer says more about the feed than about the servers. */
  private static final double MAX_STANDSTILL = 4 * 86_400;

  private final CountLearner learner;
  private double serviceMean;
  private long services;
  private double counted = Double.NaN;
  private double windowStart;
  private double windowEnd = Double.NaN;
  private int busy;
  private int logged = -1;
  private double queuedFrom = Double.POSITIVE_INFINITY;
  private double lastFree = Double.NEGATIVE_INFINITY;
  private double queuedTime;
  private double queuedBusyTime;
  private int mostBusy;
  private int waiting;

  /** The smoothed number waiting when the window began. */
  private double backlog;

  StaffingLearner(CountLearner learner) {
    this.learner = learner;
  }

  StaffingLearner(StaffingLearner other) {
    learner = other.learner.copy();
    serviceMean = other.serviceMean;
    services = other.services;
    counted = other.counted;
    windowStart = other.windowStart;
    windowEnd = other.windowEnd;
    busy = other.busy;
    logged = other.logged;
    queuedFrom = other.queuedFrom;
    lastFree = other.lastFree;
    queuedTime = other.queuedTime;
    queuedBusyTime = other.queuedBusyTime;
    mostBusy = other.mostBusy;
    waiting = other.waiting;
    backlog = other.backlog;
  }

  void served(double seconds) {
    double capped = serviceMean > 0 ? Math.min(seconds, 20 * serviceMean) : seconds;
    serviceMean += (capped - serviceMean) / Math.min(++services, 1000);
  }

  /** Takes the station's state after the events of an instant. */
  void note(double now, StationMirror station, double resolution) {
    countUntil(now);
    double grace = Math.max(resolution, CONNECTING * serviceMean);
    busy = station.busy();
    waiting = station.waiting().size();
    logged = station.duty().logged().orElse(-1);
    if (station.lastStart() == now) {
      mostBusy = Math.max(mostBusy, busy);
      lastFree = station.latestArrivalStarted() == now ? now : lastFree;
    }
    // Whoever saw a newcomer served at once is not waiting for any server, or has left unheard.
    queuedFrom = Double.POSITIVE_INFINITY;
    for (Stay stay : station.waiting()) {
      if (stay.since() >= lastFree) {
        queuedFrom = stay.since() + grace;
        break;
      }
    }
  }

  /** The posterior at a time. No event may follow. */
  Beliefs.Staff conclude(double now) {
    countUntil(now);
    closeWindow(now);
    return new Beliefs.Staff(learner.posterior(), backlog, memory());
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
    } else if (queuedTime > 0) {
      learner.about(time, Math.max(mostBusy, queuedBusyTime / queuedTime), backlog);
    } else if (mostBusy > 0) {
      learner.atLeast(time, mostBusy, backlog);
    }
    queuedTime = 0;
    queuedBusyTime = 0;
    mostBusy = 0;
    backlog = Cover.smooth(backlog, waiting, time - windowStart, memory());
    windowStart = time;
  }

  Saved save() {
    return new Saved()
        .put("service_mean", serviceMean)
        .put("services", services)
        .put("counted", counted)
        .put("window_start", windowStart)
        .put("window_end", windowEnd)
        .put("busy", busy)
        .put("logged", logged)
        .put("queued_from", queuedFrom)
        .put("last_free", lastFree)
        .put("queued_time", queuedTime)
        .put("queued_busy_time", queuedBusyTime)
        .put("most_busy", mostBusy)
        .put("waiting", waiting)
        .put("backlog", backlog)
        .put("learner", learner.save());
  }

  void restore(Saved saved) {
    serviceMean = saved.number("service_mean");
    services = saved.whole("services");
    counted = saved.number("counted");
    windowStart = saved.number("window_start");
    windowEnd = saved.number("window_end");
    busy = saved.integer("busy");
    logged = saved.integer("logged");
    queuedFrom = saved.number("queued_from");
    lastFree = saved.number("last_free");
    queuedTime = saved.number("queued_time");
    queuedBusyTime = saved.number("queued_busy_time");
    mostBusy = saved.integer("most_busy");
    waiting = saved.integer("waiting");
    backlog = saved.number("backlog");
    learner.restore(saved.part("learner"));
  }

  double effectiveSize() {
    return learner.effectiveSize();
  }
}
