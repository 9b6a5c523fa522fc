package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalDouble;

/**
 * Which of some scenarios is best.
 *
 * @param indifference the difference below which a wrong choice does not matter; empty if the
 *     number of runs was fixed
 * @param decided whether the selection finished, and so holds with its confidence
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
   * One scenario. Its differences are its mean minus that of the best.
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

  /** The choice, and a table of the scenarios. */
  @Override
  public String toString() {
    String name =
        "%-"
            + Math.max(8, scenarios.keySet().stream().mapToInt(String::length).max().orElse(0))
            + "s";
    StringBuilder text =
        new StringBuilder(
            String.format("The best for %s is %s%s.%n", metric, best, decided ? "" : ", so far"));
    text.append(
        String.format(
            name + " %10s".repeat(3) + "  chance of being best%n",
            "scenario",
            "mean",
            "low",
            "high"));
    scenarios.forEach(
        (scenario, entry) ->
            text.append(
                String.format(
                    Locale.ROOT,
                    name + " %10.4g".repeat(3) + "  %.0f%%%n",
                    scenario,
                    entry.mean.estimate(),
                    entry.mean.low(),
                    entry.mean.high(),
                    100 * entry.chanceOfBest)));
    warnings.forEach(warning -> text.append(String.format("warning: %s%n", warning)));
    return text.toString();
  }
}
