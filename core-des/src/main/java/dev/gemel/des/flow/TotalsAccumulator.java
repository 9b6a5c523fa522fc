package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the totals of one class of entities at one station. A simulated station and a mirrored one
 * both use it, so that a forecast and what really happened are measured alike.
 */
@Internal
public final class TotalsAccumulator extends Stateful<TotalsAccumulator> {
  @Stored private long arrivals;
  @Stored private long completed;
  @Stored private long abandoned;
  @Stored private long lost;
  @Stored private long leftQueue;
  @Stored private long prompt;
  @Stored private double waited;

  /** The numbers waiting and busy, and their time integrals up to {@code lastChange}. */
  @Stored private double waiting;

  @Stored private double busy;
  @Stored private double queueTime;
  @Stored private double busyTime;

  @Stored("changed")
  private double lastChange;

  /** If not null, it is given each wait that ends. */
  private @Nullable DoubleConsumer waits;

  @Override
  public TotalsAccumulator copy() {
    TotalsAccumulator copy = super.copy();
    copy.waits = null;
    return copy;
  }

  void recordWaits(DoubleConsumer listener) {
    waits = waits == null ? listener : waits.andThen(listener);
  }

  /** Resets in place, since a particle filter restarts its runs millions of times. */
  void clear() {
    arrivals = completed = abandoned = lost = leftQueue = prompt = 0;
    waited = waiting = busy = queueTime = busyTime = lastChange = 0;
  }

  int waiting() {
    return (int) waiting;
  }

  int busy() {
    return (int) busy;
  }

  /** Arrivals less departures. */
  long balance() {
    return arrivals - completed - abandoned - lost;
  }

  /** How many have joined or left the queue. */
  long movements() {
    return arrivals + leftQueue;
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
    if (waits != null) {
      waits.accept(wait);
    }
  }

  /** As {@link #waited}, for an entity that begins service. It is prompt if within the limit. */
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
    queueTime += waiting * (now - lastChange);
    busyTime += busy * (now - lastChange);
    lastChange = now;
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
        queueTime + waiting * (now - lastChange),
        busyTime + busy * (now - lastChange),
        dutyTime);
  }
}
