package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Which of some scenarios is best.
 *
 * @param indifference the lead below which a wrong choice does not matter; empty if the number of
 *     runs was fixed
 * @param decided whether the selection came to its end, and so holds with its confidence
 */
public record Comparison(
    String metric,
    boolean maximized,
    String best,
    double confidence,
    OptionalDouble indifference,
    boolean decided,
    Map<String, Entry> scenarios,
    List<String> warnings) {
  /**
   * One scenario. Its differences are its mean less the best one's.
   *
   * @param chanceOfBest the posterior probability that it is the best under the true inputs
   * @param welch treats the two as independent, so it is too wide under common random numbers
   * @param varianceSaved the share of the difference's variance that common random numbers removed
   */
  public record Entry(
      List<String> settings,
      Runs runs,
      Interval mean,
      double chanceOfBest,
      Interval paired,
      Interval welch,
      double varianceSaved) {}
}
