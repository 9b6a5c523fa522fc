package dev.gemel.twin.internal.roster;

import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * How many to put on each shift.
 *
 * @param servers by path, those on duty in each period
 * @param scores of each period, on runs that the search did not see
 * @param judged the periods that some shift covers
 * @param bound a cost below which no roster meets the targets
 * @param todayServers the mean number on duty in each period, as the model stands
 */
public record Roster(
    RosterGoal goal,
    List<ShiftOption> shifts,
    List<Integer> people,
    Map<String, List<Integer>> servers,
    List<PeriodScore> scores,
    List<Integer> judged,
    boolean met,
    double cost,
    double bound,
    List<Double> todayServers,
    List<PeriodScore> todayScores,
    List<String> warnings) {
  /** The share of its cost that the best roster might save, at most. */
  public double gap() {
    return cost > 0 ? Math.max(0, 1 - bound / cost) : 0;
  }

  public int onDuty(int period) {
    return servers.values().stream().mapToInt(counts -> counts.get(period)).sum();
  }

  public double hours() {
    return IntStream.range(0, goal.periods()).map(this::onDuty).sum() * goal.period() / 3600;
  }

  /** In the periods that the shifts cover. */
  public double todayHours() {
    return judged.stream().mapToDouble(todayServers::get).sum() * goal.period() / 3600;
  }

  /** Today's hours on duty, at what one costs in this roster. */
  public double todayCost() {
    return hours() > 0 ? todayHours() * cost / hours() : 0;
  }

  /** In how many of the judged periods some scores meet the goal. */
  public long periodsMet(List<PeriodScore> of) {
    return judged.stream().filter(period -> of.get(period).holds(0)).count();
  }
}
