package dev.gemel.twin.experiment;

import dev.gemel.des.plot.Axis;
import dev.gemel.des.plot.Plot;
import dev.gemel.inference.output.Interval;
import dev.gemel.twin.forecast.Condition;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The cheapest plan that was found to meet some targets or, if none was, the nearest.
 *
 * @param plan for each path, its number in each period
 * @param period in seconds; 0 if there is only one
 * @param cost the sum of the numbers, each times its price, averaged over the periods; where a rule
 *     is varied, the mean number of servers on duty
 * @param chance that all targets hold, on fresh random numbers, with a 90% interval. They are met
 *     if its lower end reaches the confidence
 * @param runs runs of the plan on fresh random numbers
 * @param tried how many plans were simulated
 */
public record Optimum(
    List<Condition> targets,
    double confidence,
    boolean met,
    Map<String, List<Integer>> plan,
    double period,
    double cost,
    Interval chance,
    Runs runs,
    int tried,
    List<String> warnings) {
  /** One path's numbers over a window, in seconds. */
  public Plot plot(String path, double window) {
    List<Integer> counts = plan.get(path);
    if (counts == null) {
      throw new BadInputException(
          "the plan has no "
              + BadInputException.quote(path)
              + "; "
              + Suggestion.listing(path, plan.keySet()));
    }
    double[] heights = counts.stream().mapToDouble(count -> count).toArray();
    double[] edges =
        IntStream.rangeClosed(0, heights.length)
            .mapToDouble(i -> (i < heights.length ? i * period : window) / 3600)
            .toArray();
    return new Plot(
            path,
            Axis.spanning("hours", edges),
            Axis.around(path, heights, new double[] {0}).fromZero())
        .bars(edges, heights);
  }
}
