package dev.gemel.app;

import dev.gemel.app.internal.report.AnalysisDigest;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.twin.experiment.Analysis;
import dev.gemel.twin.experiment.Analyzer;
import dev.gemel.twin.internal.naming.Suggestion;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gemel analyze}. */
@Command(
    name = "analyze",
    description = "Estimate one metric's mean, with its warm-up, quantiles and precision.",
    footer =
        "%nExample: gemel analyze examples/queue.yaml --metric desk.mean_wait --for 20d --warmup"
            + " auto --precision 2%%")
final class AnalyzeCommand extends ExperimentCommand {
  private static final String AUTO = "auto";

  @Option(
      names = "--metric",
      order = 1,
      required = true,
      paramLabel = "METRIC",
      description =
          "What to estimate. With --warmup auto, MSER-5 says how much of each run to drop.")
  private String metric = "";

  @Option(
      names = "--method",
      order = 2,
      paramLabel = "METHOD",
      description = "replications (the default), or from one long run batch-means or regenerative.")
  private String method = "replications";

  @Option(
      names = "--precision",
      order = 3,
      paramLabel = "AMOUNT",
      description = "Add replications until the interval is this near its middle: 2%%, 5s or 0.01.")
  private @Nullable String precision;

  @Option(
      names = "--replications",
      order = 4,
      paramLabel = "N",
      description = "How many runs (default: 100); with --precision, the most.")
  private @Nullable Integer replications;

  @Option(
      names = "--confidence",
      order = 5,
      paramLabel = "P",
      description = "Of the intervals (default: 0.95).")
  private double confidence = 0.95;

  @Option(
      names = "--quantile",
      order = 6,
      paramLabel = "P",
      split = ",",
      description = "Of a run's value (default: 0.05,0.5,0.95).")
  private List<Double> quantiles = new ArrayList<>();

  @Override
  double warmUpSeconds() {
    return warmup.equals(AUTO) ? 0 : super.warmUpSeconds();
  }

  @Override
  Found experiment(Bench bench) {
    Analyzer analyzer =
        bench
            .lab()
            .analyze(metric)
            .confidence(confidence)
            .method(
                Stream.of(Analysis.Method.values())
                    .filter(known -> known.label().equals(method))
                    .findFirst()
                    .orElseThrow(
                        () ->
                            new BadInputException(
                                "--method: "
                                    + Suggestion.of(
                                        method,
                                        Stream.of(Analysis.Method.values())
                                            .map(Analysis.Method::label)
                                            .toList()))));
    if (warmup.equals(AUTO)) {
      analyzer.dropWarmUp();
    }
    if (replications != null) {
      analyzer.replications(replications);
    }
    if (!quantiles.isEmpty()) {
      analyzer.quantiles(quantiles.stream().mapToDouble(share -> share).toArray());
    }
    if (precision != null && precision.endsWith("%")) {
      analyzer.relativePrecision(
          Values.amount("--precision", precision.substring(0, precision.length() - 1)) / 100);
    } else if (precision != null) {
      analyzer.precision(Values.amount("--precision", precision));
    }
    Analysis analysis = analyzer.run();
    double horizon = bench.simulator().horizon();
    return new Found(
        AnalysisDigest.of(bench.title(), analysis, horizon),
        ExperimentJson.add(bench.json(), analysis, horizon),
        null);
  }

  @Override
  List<String> metrics() {
    return List.of(metric);
  }
}
