package dev.gemel.app;

import dev.gemel.connectors.json.Asked;
import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.stream.StreamSupport;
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

  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Request request = options.request();
    ModelFile file = ModelFile.read(options.model, output::warn);
    Model model = file.model();
    // Faults in the settings should not wait for a long log.
    file.with(answers.settings(), Instant.EPOCH);
    Instant at = Values.time("--at", time, model.zone());
    Log log = options.files.readLog(options.logs, model.zone(), options.site.layout(file), output);

    if (at == null && log.size() == 0) {
      throw new BadInputException(
          options.logs.get(0)
              + ": the log has no events; name one that has, or give --at to forecast from the"
              + " priors alone");
    }
    Twin twin = new Twin(model);
    long last = at == null ? Long.MAX_VALUE : Event.micros(at);
    StreamSupport.stream(log.inOrder().spliterator(), false)
        .takeWhile(event -> event.time() <= last)
        .forEach(twin::offer);
    if (log.size() > 0 && log.inOrder().iterator().next().time() > last) {
      output.warn(
          "the log begins at "
              + Event.instant(log.inOrder().iterator().next().time())
              + ", after --at, so none of it is used");
      output.skipped(log.unreadable(), log.reasons());
    } else {
      output.account(log.withUnreadable(twin.counts()));
    }

    Asked asked =
        answers.ask(
            at == null ? twin.snapshot() : twin.snapshot(at), file, request, entity, output);
    asked.forecast().warnings().forEach(output::warn);
    output.result(
        () -> asked.addTo(ResultJson.forecast(asked.forecast(), answers.draws)),
        () -> ResultText.forecast(asked.forecast()) + AnswerText.of(asked));
  }
}
