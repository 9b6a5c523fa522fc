package dev.gemel.app;

import dev.gemel.connectors.internal.json.Detail;
import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gemel forecast}. */
@Command(
    name = "forecast",
    description = "Learn from a log, and forecast what follows it.",
    footer = "%nExample: gemel forecast model.yaml calls.csv --set stations.agents.servers=8")
final class ForecastCommand implements Runnable {
  @Option(
      names = "--at",
      paramLabel = "TIME",
      description = "Forecast from this time, and use nothing later (default: the latest event).")
  private @Nullable String time;

  @Mixin private ForecastOptions options = new ForecastOptions();

  @Option(
      names = "--entity",
      paramLabel = "ID",
      description = "Say when this entity, which is in the system, will leave it.")
  private @Nullable String entity;

  @Mixin private AnswerOptions answers = new AnswerOptions();

  @Mixin private WindowOptions window = new WindowOptions();
  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Request request = options.request();
    ModelFile file = ModelFile.load(options.model, output::warn);
    Model model = file.model();
    answers.check(file);
    window.requireOneEnd("--horizon", options.horizon, false);
    KnownDemand demand = window.demand(model, options.site.layout(file), options.files, output);
    Instant at = Values.time("--at", time, model.zone());
    // The record is of forecasts without orders or a trace, and says nothing of those.
    boolean corrects = !options.uncorrected && demand.equals(KnownDemand.NONE);
    LogLearning.Result learned =
        options
            .learning(file, output)
            .learn(at, now -> corrects ? window.applyTo(request, file, now) : null);
    Twin twin = learned.twin();
    Snapshot snapshot =
        (at == null ? twin.snapshot() : twin.snapshot(at))
            .with(demand)
            .warningOf(learned.warnings());
    ForecastAnswer asked =
        answers.ask(
            snapshot,
            file,
            window.applyTo(request, file, snapshot.at()),
            entity,
            learned.error(),
            output);
    asked.forecast().warnings().forEach(output::warn);
    output.result(
        () ->
            asked.addTo(
                ResultJson.forecast(asked.forecast(), answers.draws, Detail.of(answers.compact))),
        () -> ResultText.forecast(asked.forecast()) + AnswerText.of(asked));
  }
}
