package dev.gemel.des.flow;

/**
 * Decides how many servers a station has in each step of its schedule, given its backlog: the
 * number waiting, smoothed over time.
 *
 * @param backlog its value at time 0
 * @param memory the time over which it is smoothed
 */
public record Cover(Rule rule, double backlog, double memory) {
  /** The schedule's value, whatever the backlog. */
  public static final Cover AS_PLANNED =
      new Cover((planned, backlog) -> (int) planned, 0, Double.POSITIVE_INFINITY);

  /** The servers for a value of the schedule. */
  @FunctionalInterface
  public interface Rule {
    int servers(double planned, double backlog);
  }

  /** The backlog after a step of this length, at whose end {@code waiting} entities wait. */
  public static double smooth(double backlog, int waiting, double step, double memory) {
    return backlog + (waiting - backlog) * step / (step + memory);
  }

  /** The servers for a value of the schedule under the backlog of time 0. */
  public int serversAtFirst(double planned) {
    return rule.servers(planned, backlog);
  }
}
