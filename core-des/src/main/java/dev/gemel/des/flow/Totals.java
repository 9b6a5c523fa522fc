package dev.gemel.des.flow;

/** What happened at a station over some time, to one class of entities or to all. */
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
