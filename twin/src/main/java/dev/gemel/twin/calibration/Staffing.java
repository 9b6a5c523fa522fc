package dev.gemel.twin.calibration;

import dev.gemel.inference.learn.CountLearner;
import dev.gemel.inference.learn.Posterior;
import dev.gemel.twin.mirror.StationMirror;
import dev.gemel.twin.mirror.Stay;

/**
 * Reads the number of servers on duty off a station's queue. While someone waits, those on duty are
 * those that are busy; when a service starts, they are at least that many. The evidence is gathered
 * in windows of a third of a service time.
 */
final class Staffing {
  private static final double SHORTEST_WINDOW = 10;
  private static final double LONGEST_WINDOW = 900;

  /** A wait below this share of a service time may be no more than the time it takes to connect. */
  private static final double CONNECTING = 0.02;

  /** A queue that stands still for longer says more about the feed than about the servers. */
  private static final double LONGEST_STANDSTILL = 4 * 86_400;

  private final CountLearner learner;
  private double serviceMean;
  private long services;
  private double counted = Double.NaN;
  private double windowEnd = Double.NaN;
  private int busy;
  private int logged = -1;
  private double queuedFrom = Double.POSITIVE_INFINITY;
  private double lastFree = Double.NEGATIVE_INFINITY;
  private double queuedTime;
  private double queuedBusyTime;
  private int mostBusy;

  Staffing(CountLearner learner) {
    this.learner = learner;
  }

  Staffing(Staffing other) {
    learner = new CountLearner(other.learner);
    serviceMean = other.serviceMean;
    services = other.services;
    counted = other.counted;
    windowEnd = other.windowEnd;
    busy = other.busy;
    logged = other.logged;
    queuedFrom = other.queuedFrom;
    lastFree = other.lastFree;
    queuedTime = other.queuedTime;
    queuedBusyTime = other.queuedBusyTime;
    mostBusy = other.mostBusy;
  }

  void served(double seconds) {
    double capped = serviceMean > 0 ? Math.min(seconds, 20 * serviceMean) : seconds;
    serviceMean += (capped - serviceMean) / Math.min(++services, 1000);
  }

  /** Takes the station's state after the events of an instant. */
  void note(double now, StationMirror station, double resolution) {
    countUntil(now);
    double grace = Math.max(resolution, CONNECTING * serviceMean);
    busy = station.inService().size();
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
  Posterior<double[]> conclude(double now) {
    countUntil(now);
    closeWindow(now);
    return learner.posterior();
  }

  private void countUntil(double now) {
    if (!(now - counted <= LONGEST_STANDSTILL)) {
      closeWindow(counted);
      counted = now;
      windowEnd = now + window();
    }
    while (windowEnd <= now) {
      count(windowEnd);
      closeWindow(windowEnd);
      // While nothing happens, one long window says as much as many short ones.
      windowEnd += Math.max(window(), Math.min(LONGEST_WINDOW, now - windowEnd));
    }
    count(now);
  }

  private double window() {
    return Math.max(SHORTEST_WINDOW, Math.min(LONGEST_WINDOW, serviceMean / 3));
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
      learner.about(time, logged);
    } else if (queuedTime > 0) {
      learner.about(time, queuedBusyTime / queuedTime);
    } else if (mostBusy > 0) {
      learner.atLeast(time, mostBusy);
    }
    queuedTime = 0;
    queuedBusyTime = 0;
    mostBusy = 0;
  }
}
