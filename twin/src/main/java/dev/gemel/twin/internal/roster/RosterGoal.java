package dev.gemel.twin.internal.roster;

import dev.gemel.twin.forecast.Condition;
import java.util.List;

/**
 * What must hold in each period of a window.
 *
 * @param confidence the chance with which all targets must hold in a period; NaN if they must hold
 *     on average over the runs
 * @param period in seconds
 */
public record RosterGoal(
    List<Condition> targets, double confidence, double period, int periods, int replications) {
  public boolean isOfAverages() {
    return Double.isNaN(confidence);
  }
}
