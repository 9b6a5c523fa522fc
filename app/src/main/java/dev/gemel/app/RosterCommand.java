package dev.gemel.app;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.app.internal.report.RosterDigest;
import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.internal.experiment.RosterRequest;
import dev.gemel.connectors.internal.json.RosterJson;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.model.Conditions;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.ShiftFile;
import dev.gemel.twin.internal.roster.Roster;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gemel roster}. */
@Command(
    name = "roster",
    description = "Choose how many work each shift, so that targets hold in every period.",
    footer =
        "%nExample: gemel roster examples/call-centre.yaml --shifts examples/shifts/office.yaml"
            + " --target 'agents.service_level>=0.8' --for 1d")
final class RosterCommand extends ExperimentCommand {
  @Option(
      names = "--shifts",
      order = 0,
      required = true,
      paramLabel = "FILE",
      description = "The shifts that are allowed.")
  private Path shifts = Path.of("");

  @Option(
      names = "--target",
      order = 1,
      required = true,
      paramLabel = "CONDITION",
      description =
          "What must hold in each period, like 'agents.service_level>=0.8'. Repeat it for several.")
  private List<String> targets = new ArrayList<>();

  @Option(
      names = "--confidence",
      order = 2,
      paramLabel = "P",
      description = "The chance with which it must hold (default: 0.9).")
  private @Nullable Double confidence;

  @Option(
      names = "--average",
      order = 3,
      description = "It must hold on average instead, as in Erlang's formulas.")
  private boolean average;

  @Option(
      names = "--period",
      order = 4,
      paramLabel = "DURATION",
      description = "The length of a period (default: 30m).")
  private String period = "30m";

  @Option(
      names = "--from",
      order = 5,
      paramLabel = "TIME",
      description = "When the roster begins (default: with the next period).")
  private @Nullable String from;

  @Option(
      names = "--replications",
      order = 6,
      paramLabel = "N",
      description = "Runs for each roster that is tried (default: 300). Twice as many confirm.")
  private int replications;

  @Override
  double warmUpFrom(Instant start, ModelFile file) {
    if (average && confidence != null) {
      throw new BadInputException("--average and --confidence exclude each other; keep one");
    }
    ShiftFile.read(shifts, file.model(), warning -> {});
    String time = from;
    return time != null
        ? Values.of("--from", () -> file.secondsUntil(time, start))
        : warmUpSeconds()
            + RosterRequest.untilNextPeriod(
                start.plusSeconds(Math.round(warmUpSeconds())).atZone(file.model().zone()),
                Values.positiveSpan("--period", period));
  }

  @Override
  Found experiment(Bench bench) {
    ModelSimulator simulator = bench.simulator();
    ShiftFile allowed = ShiftFile.read(shifts, simulator.model(), output::warn);
    Roster roster =
        new RosterRequest(
                targets,
                average ? Double.NaN : requireNonNullElse(confidence, 0.9),
                Values.positiveSpan("--period", period),
                replications)
            .solve(bench.lab(), simulator, allowed, bench.start());
    return new Found(
        RosterDigest.of(
                simulator.model().name()
                    + ": "
                    + DurationText.format(simulator.horizon())
                    + " from "
                    + RosterRequest.label(bench.start(), 0),
                roster,
                bench.start())
            .assuming(allowed.assumptions()),
        RosterJson.add(bench.json(), roster, bench.start().toInstant()),
        roster.met()
            ? null
            : "the targets cannot be met in every period with these shifts; see the warnings");
  }

  @Override
  List<String> metrics() {
    return targets.stream().map(Conditions::metricOf).toList();
  }

  @Override
  Stream<Path> inputs() {
    return Stream.of(shifts);
  }
}
