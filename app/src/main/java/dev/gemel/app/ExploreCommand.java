package dev.gemel.app;

import dev.gemel.app.internal.report.EffectsDigest;
import dev.gemel.connectors.internal.experiment.Ranges;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.twin.experiment.Exploration;
import dev.gemel.twin.experiment.Explorer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gemel explore}. */
@Command(
    name = "explore",
    description = "Learn which inputs drive a metric, and how, with a metamodel.",
    footer =
        "%nExample: gemel explore examples/queue.yaml --vary stations.desk.servers=2..4 --vary"
            + " stations.desk.service.gamma.mean=3m..5m --metric desk.mean_wait --for 8h")
final class ExploreCommand extends ExperimentCommand {
  @Option(
      names = "--vary",
      order = 1,
      required = true,
      arity = "1..*",
      paramLabel = "PATH=LOW..HIGH",
      description = "An input and its range, in numbers, durations or rates.")
  private List<String> ranges = new ArrayList<>();

  @Option(
      names = "--metric",
      order = 2,
      required = true,
      paramLabel = "METRIC",
      description = "What to explain.")
  private String metric = "";

  @Option(
      names = "--points",
      order = 3,
      paramLabel = "N",
      description = "Of the Latin hypercube (default: 20 for each input, and at least 80).")
  private @Nullable Integer points;

  @Option(
      names = "--further",
      order = 4,
      paramLabel = "N",
      description = "More points, where the metamodel is least sure (default: half as many).")
  private @Nullable Integer further;

  @Option(
      names = "--replications",
      order = 5,
      paramLabel = "N",
      description = "Runs at each point (default: 20).")
  private int replications = 20;

  @Override
  Found experiment(Bench bench) {
    Explorer explorer = bench.lab().explore(metric).replications(replications);
    ranges.forEach(
        text -> explorer.vary(Values.of("--vary", () -> Ranges.parse(text, bench.simulator()))));
    if (points != null) {
      explorer.points(points);
    }
    if (further != null) {
      explorer.further(further);
    }
    Exploration exploration = explorer.run();
    return new Found(
        EffectsDigest.of(bench.title(), exploration),
        ExperimentJson.add(bench.json(), exploration),
        null);
  }

  @Override
  List<String> metrics() {
    return List.of(metric);
  }
}
