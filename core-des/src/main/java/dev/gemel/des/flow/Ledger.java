package dev.gemel.des.flow;

import dev.gemel.des.state.Saved;
import dev.gemel.des.statistics.TimeWeighted;

/**
 * Keeps the totals of one class of entities at one station. A simulated station and a mirrored one
 * both use it, so that a forecast and what really happened are measured alike.
 */
public final class Ledger {
  private final TimeWeighted waiting;
  private final TimeWeighted busy;
  private long arrivals;
  private long completed;
  private long abandoned;
  private long lost;
  private long leftQueue;
  private long prompt;
  private double waited;

  public Ledger() {
    waiting = new TimeWeighted(0);
    busy = new TimeWeighted(0);
  }

  /** An independent copy. */
  public Ledger(Ledger other) {
    waiting = new TimeWeighted(other.waiting);
    busy = new TimeWeighted(other.busy);
    arrivals = other.arrivals;
    completed = other.completed;
    abandoned = other.abandoned;
    lost = other.lost;
    leftQueue = other.leftQueue;
    prompt = other.prompt;
    waited = other.waited;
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
    waiting.add(now, change);
  }

  public void changeBusy(double now, int change) {
    busy.add(now, change);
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
        waiting.area(now),
        busy.area(now),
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
        .put("waiting", waiting.save())
        .put("busy", busy.save());
  }

  public void restore(Saved saved) {
    arrivals = saved.whole("arrivals");
    completed = saved.whole("completed");
    abandoned = saved.whole("abandoned");
    lost = saved.whole("lost");
    leftQueue = saved.whole("left_queue");
    prompt = saved.whole("prompt");
    waited = saved.number("waited");
    waiting.restore(saved.part("waiting"));
    busy.restore(saved.part("busy"));
  }
}
