package dev.gemel.app;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.log.VisitLogWriter;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.text.TextFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code gemel simulate}. */
@Command(
    name = "simulate",
    description = "Simulate a model from an empty system.",
    footer = "%nExample: gemel simulate examples/shop.yaml --for 8h --log shop.csv")
final class SimulateCommand implements Runnable {
  @Parameters(paramLabel = "MODEL", description = "The model file.")
  private Path modelPath = Path.of("");

  @Option(
      names = "--for",
      required = true,
      paramLabel = "DURATION",
      description = "How long to measure, like 8h.")
  private String length = "";

  @Option(
      names = "--warmup",
      paramLabel = "DURATION",
      description = "How long to run before measuring (default: 0).")
  private String warmup = "0";

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "When the run begins (default: Monday 2024-01-01T00:00).")
  private String start = "2024-01-01T00:00";

  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "How many runs (default: 100, or 1 with --log).")
  private @Nullable Integer replications;

  @Option(
      names = "--log",
      paramLabel = "FILE",
      description = "Write the first run's visits as a visit log.")
  private @Nullable Path log;

  @Option(names = "--set", paramLabel = "PATH=VALUE", description = "Change a value of the model.")
  private List<String> settings = new ArrayList<>();

  @Option(names = "--draws", description = "With --json, give each run's value.")
  private boolean draws;

  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Request request =
        runs.request(
            Values.positiveSpan("--for", length),
            Values.span("--warmup", warmup),
            replications != null ? replications : log == null ? 100 : 1);
    Model model = ModelFile.read(modelPath, output::warn).with(Values.settings(settings)).model();
    Values.requireNoInput("--log", log, List.of(modelPath));
    model
        .learnedInputs()
        .forEach(
            (name, input) -> {
              if (!input.informed()) {
                throw new BadInputException(
                    modelPath
                        + ": "
                        + name
                        + " is 'learn', but simulate has no data; give it a value or a prior, or"
                        + " run 'gemel forecast' on a log");
              }
            });
    Snapshot empty =
        new Twin(model).snapshot(requireNonNull(Values.time("--start", start, model.zone())));
    // Said before the runs, since an overloaded model can take long.
    List<String> overloads = empty.overloads(request.warmup() + request.horizon());
    overloads.forEach(output::warn);
    Forecast result =
        output.showing("simulating", request.replications(), step -> empty.forecast(request, step));
    if (log != null) {
      try (VisitLogWriter writer = new VisitLogWriter(log, model, empty.at())) {
        empty.trace(request, writer::write);
      } catch (IOException e) {
        throw TextFile.unusable(log, e);
      }
    }
    result.warnings().stream()
        .filter(warning -> !overloads.contains(warning))
        .forEach(output::warn);
    output.result(() -> ResultJson.simulation(result, draws), () -> ResultText.simulation(result));
  }
}
