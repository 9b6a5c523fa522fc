package dev.gemel.app;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.app.internal.report.BacktestDigest;
import dev.gemel.app.internal.report.Digest;
import dev.gemel.connectors.internal.json.BacktestJson;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.backtest.Backtest;
import dev.gemel.twin.backtest.Diagnosis;
import dev.gemel.twin.backtest.Report;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code gemel backtest}. */
@Command(
    name = "backtest",
    description = "Score rolling forecasts on a log, beside simpler forecasters.",
    footer = "%nExample: gemel backtest model.yaml calls.csv --from 2024-01-15 --every 1h")
final class BacktestCommand implements Runnable {
  @Option(
      names = "--from",
      paramLabel = "TIME",
      description = "The first forecast's time (default: the middle of the log).")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "TIME",
      description = "Make no forecast after this time (default: the end of the log).")
  private @Nullable String to;

  @Option(
      names = "--every",
      paramLabel = "DURATION",
      description = "The time between forecasts (default: 1h).")
  private String every = "1h";

  @Mixin private ForecastOptions options = new ForecastOptions();

  @Option(
      names = "--forecasts",
      paramLabel = "FILE",
      description = "Write each forecast, with its draws, as one JSON line.")
  private @Nullable Path forecasts;

  @Option(
      names = "--metric",
      paramLabel = "METRIC",
      description = "Also score this one, like agents.p95_wait or agents.longest_wait.")
  private List<String> metrics = new ArrayList<>();

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description =
          "Also write a page of HTML: what to trust, plots, and replays with inputs known.")
  private @Nullable Path page;

  @Mixin private Output output = new Output();

  @Override
  public void run() {
    Request request = options.request();
    ModelFile file = ModelFile.load(options.model, output::warn);
    file.model().requireNetwork("a backtest");
    metrics.forEach(file::requireMetric);
    Model model = file.measuring(metrics).model();
    Instant first = Values.time("--from", from, model.zone());
    Instant last = Values.time("--to", to, model.zone());
    double step = Values.positiveSpan("--every", every);
    Values.requireWritable(
        "--forecasts",
        forecasts,
        "--report",
        page,
        Stream.of(Stream.of(options.model), options.logs.stream(), options.stored.inputs())
            .flatMap(paths -> paths)
            .toList());
    LogLearning learning = options.learning(file, output);
    Log log = learning.read();
    Backtest backtest = new Backtest(model, learning.history(log), first, last, step, request);
    Diagnosis diagnosis = page == null ? null : backtest.diagnosis();
    Report report =
        output.showing(
            "forecasting", backtest.size(), progress -> run(backtest, diagnosis, progress));
    EventCounts counts = log.withUnreadable(report.events());
    output.account(counts);
    report.warnings().forEach(output::warn);
    if (report.scored() == 0) {
      output.warn(
          "no forecast could be scored; each needs three windows of log before it and its own after"
              + " it");
    }
    if (page == null || diagnosis == null) {
      output.result(
          () -> BacktestJson.of(report, request, counts), () -> ResultText.backtest(model, report));
      return;
    }
    Digest digest = BacktestDigest.of(model, report, diagnosis, request.horizon());
    output.write(page, digest.html());
    output.result(
        () -> BacktestJson.with(diagnosis, report, BacktestJson.of(report, request, counts)),
        () -> ResultText.backtest(model, report) + "\n\n" + digest.text());
  }

  private Report run(Backtest backtest, @Nullable Diagnosis diagnosis, Runnable progress) {
    if (forecasts == null) {
      return backtest.run(forecast -> progress.run(), !options.uncorrected, diagnosis);
    }
    try (Writer writer = Files.newBufferedWriter(forecasts)) {
      return backtest.run(
          forecast -> {
            writeLine(writer, ResultJson.forecast(forecast, true));
            progress.run();
          },
          !options.uncorrected,
          diagnosis);
    } catch (IOException e) {
      throw TextFile.unusable(forecasts, e);
    }
  }

  private static void writeLine(Writer writer, JsonNode json) {
    try {
      writer.append(json.toString()).append('\n');
    } catch (IOException e) {
      throw new UncheckedIOException("cannot write the forecasts: " + e.getMessage(), e);
    }
  }
}
