package dev.gemel.app;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.log.VisitLogWriter;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.stream.Stream;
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

  @Option(names = "--for", paramLabel = "DURATION", description = "How long to measure, like 8h.")
  private @Nullable String length;

  @Option(
      names = "--warmup",
      paramLabel = "DURATION",
      description = "How long to run before measuring (default: 0).")
  private String warmup = "0";

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "When the run begins (default: with the trace, or Monday 2024-01-01T00:00).")
  private @Nullable String start;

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

  @Mixin private AnswerOptions answers = new AnswerOptions();
  @Mixin private WindowOptions window = new WindowOptions();
  @Mixin private FileOptions files = new FileOptions();
  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    window.requireOneEnd("--for", length, true);
    Request stated =
        runs.request(
            Values.positiveSpan("--for", requireNonNullElse(length, "1h")),
            Values.span("--warmup", warmup),
            replications != null ? replications : log == null ? 100 : 1);
    ModelFile written = ModelFile.load(modelPath, output::warn);
    ModelFile edited = written.edited(answers.settings());
    ZoneId zone = edited.model().zone();
    KnownDemand demand = window.demand(edited.model(), edited.layout(), files, output);
    Instant begins =
        requireNonNullElse(
            Values.time("--start", start, zone),
            WindowOptions.start(demand, LocalDate.of(2024, 1, 1).atStartOfDay(zone).toInstant()));
    Request request = window.applyTo(stated, edited, begins);
    // Settings that touch what is learned, or how time is read, make a model of their own.
    Model changed = written.with(answers.settings(), begins).model();
    boolean variant =
        written.model().learnedInputs().isEmpty()
            && changed.learnedInputs().isEmpty()
            && changed.zone().equals(written.model().zone())
            && changed.feed().equals(written.model().feed())
            && changed.attributes().equals(written.model().attributes());
    ModelFile file = variant ? written : edited;
    if (!variant) {
      answers.keepTimedSettings();
    }
    Values.requireNoInput(
        "--log", log, Stream.concat(Stream.of(modelPath), window.inputs()).toList());
    Snapshot base = new Twin(file.model()).snapshot(begins).with(demand);
    Model model = base.model();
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

    Snapshot empty = base.whatIf(file.with(answers.settings(), begins));
    // Said before the runs, since an overloaded model can take long.
    List<String> overloads = empty.overloads(request.warmup() + request.horizon());
    overloads.forEach(output::warn);
    ForecastAnswer asked = answers.ask(base, file, request, null, ModelError.NONE, output);
    Forecast result = asked.forecast();
    if (log != null) {
      try (VisitLogWriter writer = new VisitLogWriter(log, model, empty.at(), empty.labels())) {
        empty.trace(request, writer::write);
      } catch (IOException e) {
        throw TextFile.unusable(log, e);
      }
    }
    result.warnings().stream()
        .filter(warning -> !overloads.contains(warning))
        .forEach(output::warn);
    output.result(
        () -> asked.addTo(ResultJson.simulation(result, answers.draws, Detail.of(answers.compact))),
        () -> ResultText.simulation(result) + AnswerText.of(asked));
  }
}
