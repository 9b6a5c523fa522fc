package dev.gemel.des.flow;

/** What is measured at a station over a window of time. */
public enum Metric {
  /** Entities that came, including the lost. */
  ARRIVALS,
  COMPLETED,
  ABANDONED,
  /** Arrivals that found no waiting place. */
  LOST,
  /** The mean whole wait of those who left the queue, served or not; 0 if none did. */
  MEAN_WAIT,
  /** The time-average number waiting. */
  MEAN_QUEUE,
  /** Busy server time over server time on duty; 0 if nobody was on duty. */
  UTILIZATION,
  /** The share of those who left the queue that began service in time; 1 if none left it. */
  SERVICE_LEVEL;

  /** The value for a window of this length with these totals. */
  public double of(Totals totals, double length) {
    return switch (this) {
      case ARRIVALS -> (double) totals.arrivals();
      case COMPLETED -> (double) totals.completed();
      case ABANDONED -> (double) totals.abandoned();
      case LOST -> (double) totals.lost();
      case MEAN_WAIT -> ratio(totals.waited(), (double) totals.leftQueue());
      case MEAN_QUEUE -> ratio(totals.queueTime(), length);
      case SERVICE_LEVEL ->
          totals.leftQueue() == 0 ? 1 : (double) totals.prompt() / totals.leftQueue();
      case UTILIZATION -> Math.min(1, ratio(totals.busyTime(), totals.dutyTime()));
    };
  }

  private static double ratio(double sum, double over) {
    return over > 0 ? sum / over : 0;
  }
}
