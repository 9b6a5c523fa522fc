package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;

/**
 * Keeps the totals of one class of entities at one station. A simulated station and a mirrored one
 * both use it, so that a forecast and what really happened are measured alike.
 */
@Internal
public final class TotalsAccumulator {
  private long arrivals;
  private long completed;
  private long abandoned;
  private long lost;
  private long leftQueue;
  private long prompt;
  private double waited;

  /** The two levels, and their integrals up to when one last changed. */
  private double waiting;

  private double busy;
  private double queueTime;
  private double busyTime;
  private double changed;

  public TotalsAccumulator() {}

  /** An independent copy. */
  public TotalsAccumulator(TotalsAccumulator other) {
    become(other);
  }

  void become(TotalsAccumulator other) {
    arrivals = other.arrivals;
    completed = other.completed;
    abandoned = other.abandoned;
    lost = other.lost;
    leftQueue = other.leftQueue;
    prompt = other.prompt;
    waited = other.waited;
    waiting = other.waiting;
    busy = other.busy;
    queueTime = other.queueTime;
    busyTime = other.busyTime;
    changed = other.changed;
  }

  public void arrived() {
    arrivals++;
  }

  public void completed() {
    completed++;
  }

  public void abandoned() {
    abandoned++;
  }

  public void lost() {
    lost++;
  }

  /** An entity has left the queue, served or not, after this wait. */
  public void waited(double wait) {
    leftQueue++;
    waited += wait;
  }

  /** As {@link #waited}, for one who is served; promptly, if the wait is within the limit. */
  public void started(double wait, double limit) {
    waited(wait);
    prompt += wait <= limit ? 1 : 0;
  }

  public void changeWaiting(double now, int change) {
    change(now, change, 0);
  }

  public void changeBusy(double now, int change) {
    change(now, 0, change);
  }

  void change(double now, int ofWaiting, int ofBusy) {
    queueTime += waiting * (now - changed);
    busyTime += busy * (now - changed);
    changed = now;
    waiting += ofWaiting;
    busy += ofBusy;
  }

  /** The totals since time 0, given the station's server time on duty. */
  public Totals totals(double now, double dutyTime) {
    return new Totals(
        arrivals,
        completed,
        abandoned,
        lost,
        leftQueue,
        prompt,
        waited,
        queueTime + waiting * (now - changed),
        busyTime + busy * (now - changed),
        dutyTime);
  }

  public Saved save() {
    return new Saved()
        .put("arrivals", arrivals)
        .put("completed", completed)
        .put("abandoned", abandoned)
        .put("lost", lost)
        .put("left_queue", leftQueue)
        .put("prompt", prompt)
        .put("waited", waited)
        .put("waiting", waiting)
        .put("busy", busy)
        .put("queue_time", queueTime)
        .put("busy_time", busyTime)
        .put("changed", changed);
  }

  public void restore(Saved saved) {
    arrivals = saved.whole("arrivals");
    completed = saved.whole("completed");
    abandoned = saved.whole("abandoned");
    lost = saved.whole("lost");
    leftQueue = saved.whole("left_queue");
    prompt = saved.whole("prompt");
    waited = saved.number("waited");
    waiting = saved.number("waiting");
    busy = saved.number("busy");
    queueTime = saved.number("queue_time");
    busyTime = saved.number("busy_time");
    changed = saved.number("changed");
  }
}
