package dev.gemel.twin.experiment;

import dev.gemel.inference.output.Interval;
import dev.gemel.inference.score.Draws;
import dev.gemel.inference.score.VarianceSplit;
import dev.gemel.twin.scenario.Result;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Trial;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The runs of one scenario. */
public final class Runs {
  private final Scenario scenario;
  private final Trial.Sampling sampling;
  private final List<Result> results;

  Runs(Scenario scenario, Trial.Sampling sampling, List<Result> results) {
    this.scenario = scenario;
    this.sampling = sampling;
    this.results = List.copyOf(results);
  }

  public int count() {
    return results.size();
  }

  public List<String> metrics() {
    return scenario.metrics();
  }

  /** A metric's value in each run. */
  public Draws draws(String metric) {
    return new Draws(values(metric));
  }

  /** Its variance, split into an aleatory part and an epistemic part due to the inputs. */
  public VarianceSplit variance(String metric) {
    double[] values = values(metric);
    int stride = sampling.antithetic() ? 2 : 1;
    // Antithetic runs are dependent, so only the first of each pair is used.
    return VarianceSplit.of(
        new Draws(
            IntStream.range(0, (values.length + stride - 1) / stride)
                .mapToDouble(i -> values[i * stride])
                .toArray()),
        Math.max(1, sampling.runsPerDraw() / stride));
  }

  /** A confidence interval for its mean over all possible runs. */
  public Interval mean(String metric, double confidence) {
    return Interval.ofMean(means(metric, sampling.group()), confidence);
  }

  public List<String> warnings() {
    return Stream.concat(
            scenario.warnings().stream(),
            Result.warnings(results.stream().map(Result::trouble)).stream())
        .distinct()
        .toList();
  }

  /** A table of the metrics. */
  @Override
  public String toString() {
    String name =
        "%-" + Math.max(6, metrics().stream().mapToInt(String::length).max().orElse(0)) + "s";
    StringBuilder table =
        new StringBuilder(
            String.format(
                name + " %10s".repeat(3) + "  %s%n",
                "metric",
                "mean",
                "5%",
                "95%",
                "lack of knowledge"));
    for (String metric : metrics()) {
      Draws draws = draws(metric);
      VarianceSplit split = variance(metric);
      table.append(
          String.format(
              Locale.ROOT,
              name + " %10.4g".repeat(3) + "  %.0f%% of the variance%n",
              metric,
              draws.mean(),
              draws.quantile(0.05),
              draws.quantile(0.95),
              split.epistemic() == 0
                  ? 0
                  : 100 * split.epistemic() / (split.epistemic() + split.aleatory())));
    }
    return table.toString();
  }

  /** The mean of each group of consecutive runs. */
  double[] means(String metric, int size) {
    double[] values = values(metric);
    return IntStream.range(0, values.length / size)
        .mapToDouble(group -> Arrays.stream(values, group * size, (group + 1) * size).sum() / size)
        .toArray();
  }

  private double[] values(String metric) {
    int index = ExperimentChecks.metric(metric, metrics());
    return results.stream().mapToDouble(result -> result.values()[index]).toArray();
  }
}
