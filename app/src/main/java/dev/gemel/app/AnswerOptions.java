package dev.gemel.app;

import dev.gemel.connectors.internal.json.ForecastAnswer;
import dev.gemel.connectors.internal.json.Inquiry;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.backtest.ModelError;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What {@code forecast} and {@code simulate} can be asked beyond their metrics. */
final class AnswerOptions {
  @Option(
      names = "--set",
      order = 40,
      paramLabel = "PATH=VALUE",
      description = "A what-if: change a value of the model, throughout or @FROM..UNTIL.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--metric",
      order = 41,
      paramLabel = "METRIC",
      description = "Also measure a percentile, like agents.p95_wait or system.p99_time_in_system.")
  private List<String> metrics = new ArrayList<>();

  @Option(
      names = "--reach",
      order = 42,
      paramLabel = "COUNT",
      description = "Say when a count is reached, like 'system.throughput>=500'.")
  private List<String> counts = new ArrayList<>();

  @Option(
      names = "--arriving",
      order = 42,
      paramLabel = "CLASS",
      description = "Give the wait of one more of this class who arrives now.")
  private @Nullable String arriving;

  @Option(
      names = "--chance",
      order = 41,
      paramLabel = "CONDITION",
      description = "Give the chance of something like 'agents.mean_wait>2m'.")
  private List<String> conditions = new ArrayList<>();

  @Option(
      names = "--bands",
      order = 42,
      paramLabel = "DURATION",
      description = "Also measure each part of the window of this length.")
  private @Nullable String step;

  @Option(names = "--draws", order = 43, description = "With --json, give each run's value.")
  boolean draws;

  @Option(
      names = "--compact",
      order = 43,
      description = "With --json, leave out each class at each station, and negligible routes.")
  boolean compact;

  List<Setting> settings() {
    return Values.settings(settings);
  }

  /** Refuses what can be refused before a long log is read. */
  void check(ModelFile file) {
    file.with(settings(), Instant.EPOCH);
    metrics.forEach(file::requireMetric);
  }

  void keepTimedSettings() {
    settings.removeIf(text -> !Setting.parse(text).isTimed());
  }

  ForecastAnswer ask(
      Snapshot base,
      ModelFile file,
      Request request,
      @Nullable String entity,
      ModelError error,
      Output output) {
    Questions questions =
        new Questions(
            step == null ? 0 : Values.positiveSpan("--bands", step),
            entity,
            !compact || !conditions.isEmpty());
    return output.showing(
        "simulating",
        (settings.isEmpty() ? 1L : 2L) * request.replications(),
        progress ->
            ForecastAnswer.of(
                base,
                file,
                settings(),
                request,
                new Inquiry(questions, metrics, conditions, counts, arriving),
                error,
                progress));
  }
}
