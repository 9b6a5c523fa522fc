package dev.gemel.app;

import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Forecast;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import dev.gemel.twin.forecast.WhatIf;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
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
      names = "--set",
      paramLabel = "PATH=VALUE",
      description = "A what-if: change a value of the model for the forecast.")
  private List<String> settings = new ArrayList<>();

  @Option(names = "--draws", description = "With --json, give each run's value.")
  private boolean draws;

  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Request request = options.request();
    ModelFile file = ModelFile.read(options.model, output::warn);
    Model model = file.model();
    WhatIf whatIf = file.with(Values.settings(settings));
    Instant at = Values.time("--at", time, model.zone());
    Log log = options.files.readLog(options.logs, model.zone(), output);

    if (at == null && log.events().isEmpty()) {
      throw new BadInputException(
          options.logs.get(0)
              + ": the log has no events; name one that has, or give --at to forecast from the"
              + " priors alone");
    }
    Twin twin = new Twin(model);
    long last = at == null ? Long.MAX_VALUE : Event.micros(at);
    log.events().stream().takeWhile(event -> event.time() <= last).forEach(twin::offer);
    if (at != null && !log.events().isEmpty() && log.events().get(0).time() > last) {
      output.warn(
          "the log begins at "
              + Event.instant(log.events().get(0).time())
              + ", after --at, so none of it is used");
      output.skipped(log.unreadable(), log.reasons());
    } else {
      output.account(log.withUnreadable(twin.counts()));
    }

    Snapshot snapshot = (at == null ? twin.snapshot() : twin.snapshot(at)).whatIf(whatIf);
    Forecast forecast =
        output.showing(
            "simulating", request.replications(), step -> snapshot.forecast(request, step));
    forecast.warnings().forEach(output::warn);
    output.result(() -> ResultJson.forecast(forecast, draws), () -> ResultText.forecast(forecast));
  }
}
