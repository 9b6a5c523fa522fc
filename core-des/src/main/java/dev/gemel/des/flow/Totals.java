package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;

/**
 * What happened at a station over some time, to one class of entities or to all.
 *
 * @param leftQueue the entities whose wait ended, in service or in abandonment
 * @param prompt those of them that began service within the service level's limit
 * @param waited the sum of their waits
 * @param queueTime the integral of the number waiting
 * @param busyTime the integral of the number of busy servers
 * @param dutyTime the integral of the number of servers on duty
 */
public record Totals(
    long arrivals,
    long completed,
    long abandoned,
    long lost,
    long leftQueue,
    long prompt,
    double waited,
    double queueTime,
    double busyTime,
    double dutyTime) {
  /** Nothing happened. */
  @Internal public static final Totals NONE = ofWaits(0, 0);

  /** A number of waits with their sum, and nothing else. */
  @Internal
  public static Totals ofWaits(long count, double sum) {
    return new Totals(0, 0, 0, 0, count, 0, sum, 0, 0, 0);
  }

  /** What counters and a level sensor can show, and nothing else. */
  @Internal
  public static Totals ofReadings(long arrivals, long completed, double queueTime) {
    return new Totals(arrivals, completed, 0, 0, 0, 0, 0, queueTime, 0, 0);
  }

  /** The totals of two classes at one station, which share its time on duty. */
  public Totals with(Totals other) {
    return plus(other, 1, dutyTime);
  }

  /** What has been added since earlier totals of the same run. */
  public Totals since(Totals earlier) {
    return plus(earlier, -1, dutyTime - earlier.dutyTime);
  }

  private Totals plus(Totals other, int sign, double duty) {
    return new Totals(
        arrivals + sign * other.arrivals,
        completed + sign * other.completed,
        abandoned + sign * other.abandoned,
        lost + sign * other.lost,
        leftQueue + sign * other.leftQueue,
        prompt + sign * other.prompt,
        waited + sign * other.waited,
        queueTime + sign * other.queueTime,
        busyTime + sign * other.busyTime,
        duty);
  }
}
