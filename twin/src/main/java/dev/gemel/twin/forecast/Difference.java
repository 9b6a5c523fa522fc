package dev.gemel.twin.forecast;

import dev.gemel.inference.score.Draws;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A what-if's metric less the base forecast's, run by run.
 *
 * @param base the mean of the metric without the change
 * @param standardError of the mean difference, from the finite number of runs
 */
public record Difference(double base, Draws draws, double standardError) {
  /** By metric. The two forecasts must have one request, which pairs their runs. */
  public static Map<String, Difference> of(Forecast base, Forecast changed) {
    Map<String, Difference> all = new LinkedHashMap<>();
    changed
        .metrics()
        .forEach(
            (name, outcome) -> {
              if (base.metrics().containsKey(name)) {
                double[] before = base.metric(name).draws().values();
                double[] after = outcome.draws().values();
                Arrays.setAll(after, i -> after[i] - before[i]);
                // Runs that share a draw of the parameters are not independent, but their means
                // are.
                int size = ForecastRuns.runsPerDraw(after.length);
                Draws means =
                    new Draws(
                        IntStream.range(0, after.length / size)
                            .mapToDouble(
                                group ->
                                    Arrays.stream(after, group * size, (group + 1) * size)
                                        .average()
                                        .orElseThrow())
                            .toArray());
                all.put(
                    name,
                    new Difference(
                        base.metric(name).draws().mean(),
                        new Draws(after),
                        means.sd() / Math.sqrt((double) after.length / size)));
              }
            });
    return all;
  }
}
