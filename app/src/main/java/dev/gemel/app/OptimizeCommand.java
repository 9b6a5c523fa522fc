package dev.gemel.app;

import dev.gemel.app.internal.report.OptimumDigest;
import dev.gemel.connectors.internal.experiment.Goal;
import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.twin.experiment.Optimum;
import dev.gemel.twin.internal.roster.Baseline;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gemel optimize}. */
@Command(
    name = "optimize",
    description = "Find the cheapest servers per period that meet a target.",
    footer =
        "%nExample: gemel optimize examples/call-centre.yaml --target 'agents.service_level>=0.8'"
            + " --at 2024-01-01T08:00 --for 4h")
final class OptimizeCommand extends ExperimentCommand {
  @Option(
      names = "--target",
      order = 1,
      required = true,
      paramLabel = "CONDITION",
      description =
          "What must hold over the window, like 'agents.mean_wait<=30s'. Repeat it for several.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--confidence",
      order = 2,
      paramLabel = "P",
      description = "The chance with which it must hold (default: 0.9).")
  private double confidence = 0.9;

  @Option(
      names = "--period",
      order = 3,
      paramLabel = "DURATION",
      description =
          "How often the numbers may change (default: 1h, or never in a window over a day).")
  private @Nullable String period;

  @Option(
      names = "--vary",
      order = 4,
      paramLabel = "PATH=LOW..HIGH[@PRICE]",
      description = "A whole number to choose (default: 1..1000 servers at the targets' stations).")
  private List<String> vary = new ArrayList<>();

  @Option(
      names = "--replications",
      order = 5,
      paramLabel = "N",
      description = "Runs for each plan that is tried (default: 400). Five times as many confirm.")
  private int replications;

  @Override
  Found experiment(Bench bench) {
    ModelSimulator simulator = bench.simulator();
    Goal goal =
        new Goal(
            targets,
            vary,
            confidence,
            period == null ? 0 : Values.positiveSpan("--period", period),
            replications);
    Optimum optimum = goal.in(bench.lab(), simulator).run();
    Optional<Baseline> today = Baseline.of(bench.lab(), simulator, optimum, simulator.horizon());
    return new Found(
        OptimumDigest.of(bench.title(), optimum, today, bench.start(), simulator.horizon())
            .assuming(goal.assumptions()),
        ExperimentJson.withBaseline(
            ExperimentJson.add(
                bench.json(), optimum, simulator.horizon(), Goal.settings(optimum, bench.warmup())),
            today),
        optimum.met()
            ? null
            : "the target cannot be met with that confidence, and the result is the nearest plan;"
                + " relax it, or widen --vary");
  }

  @Override
  List<String> metrics() {
    return targets.stream().map(Conditions::metricOf).toList();
  }
}
