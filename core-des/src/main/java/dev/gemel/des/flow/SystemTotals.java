package dev.gemel.des.flow;

/**
 * What happened in the whole network over some time.
 *
 * @param finished entities that left after a service
 * @param timeInSystem the sum of their times in the system
 * @param presence the integral of the number in the network
 */
public record SystemTotals(long finished, double timeInSystem, double presence) {
  public static final SystemTotals NONE = new SystemTotals(0, 0, 0);

  public SystemTotals with(SystemTotals other) {
    return new SystemTotals(
        finished + other.finished, timeInSystem + other.timeInSystem, presence + other.presence);
  }

  /** What has been added since earlier totals of the same run. */
  public SystemTotals since(SystemTotals earlier) {
    return with(new SystemTotals(-earlier.finished, -earlier.timeInSystem, -earlier.presence));
  }

  /** 0 if nobody finished. */
  public double meanTimeInSystem() {
    return finished == 0 ? 0 : timeInSystem / finished;
  }
}
