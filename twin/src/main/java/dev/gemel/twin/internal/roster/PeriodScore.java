package dev.gemel.twin.internal.roster;

import dev.gemel.inference.output.Interval;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.scenario.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * How the targets fared in one period.
 *
 * @param attained the chance that all held or, for averages, the mean of the closest
 * @param slack by how much that is better than the goal
 * @param error the standard error of the slack
 * @param merit the runs' mean relative margin, which tells plans apart also where none holds
 */
public record PeriodScore(double attained, double slack, double error, double merit) {
  /** Whether the goal is met by so many standard errors. */
  public boolean holds(double errors) {
    return slack - errors * error >= -1e-12;
  }

  /** {@code runs} has those of each target: a value for each period, and then its weight. */
  static PeriodScore of(RosterGoal goal, List<List<Result>> runs, int period) {
    int count = runs.get(0).size();
    double[] margins = new double[count];
    Arrays.fill(margins, Double.POSITIVE_INFINITY);
    List<PeriodScore> averages = new ArrayList<>();
    for (int i = 0; i < goal.targets().size(); i++) {
      Condition target = goal.targets().get(i);
      double[] sums = new double[count];
      double[] weights = new double[count];
      for (int run = 0; run < count; run++) {
        double[] values = runs.get(i).get(run).values();
        margins[run] = Math.min(margins[run], margin(target, values[period]));
        weights[run] = values[goal.periods() + period];
        sums[run] = values[period] * weights[run];
      }
      if (goal.isOfAverages()) {
        double empty = runs.get(i).get(0).values()[period];
        Interval mean =
            Arrays.stream(weights).sum() > 0
                ? Interval.ofRatio(sums, weights, 0.6827)
                : new Interval(empty, empty, empty);
        averages.add(
            new PeriodScore(
                mean.estimate(),
                margin(target, mean.estimate()),
                mean.halfWidth() / scale(target),
                0));
      }
    }
    double merit = Arrays.stream(margins).average().orElseThrow();
    double share = Arrays.stream(margins).filter(margin -> margin >= 0).count() / (double) count;
    return averages.stream()
        .min(Comparator.comparingDouble(it -> it.slack - it.error))
        .map(it -> new PeriodScore(it.attained, it.slack, it.error, merit))
        .orElse(
            new PeriodScore(
                share,
                share - goal.confidence(),
                Math.sqrt(goal.confidence() * (1 - goal.confidence()) / count),
                merit));
  }

  private static double margin(Condition target, double value) {
    double size = Math.abs(value - target.limit()) / scale(target);
    return target.holds(value) ? size : -size - 1e-9;
  }

  private static double scale(Condition target) {
    return target.limit() == 0 ? 1 : Math.abs(target.limit());
  }
}
