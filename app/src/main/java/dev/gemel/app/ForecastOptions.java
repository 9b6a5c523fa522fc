package dev.gemel.app;

import static java.util.Objects.requireNonNullElse;

import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.forecast.Request;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What {@code forecast} and {@code backtest} both take. */
final class ForecastOptions {
  @Parameters(index = "0", paramLabel = "MODEL", description = "The model file.")
  Path model = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "LOG",
      description = "Events or visits, as CSV, xlsx, JSON or XES; - for standard input.")
  List<Path> logs = new ArrayList<>();

  @Option(
      names = "--horizon",
      paramLabel = "DURATION",
      description = "How far to look ahead (default: 1h).")
  @Nullable String horizon;

  @Option(
      names = "--replications",
      paramLabel = "N",
      description = "How many runs a forecast has (default: 1000).")
  private int replications = 1000;

  @Option(
      names = "--no-correction",
      description = "Give the simulation as it is, not corrected from the twin's own record.")
  boolean uncorrected;

  @Mixin TwinOption stored = new TwinOption();
  @Mixin SiteOption site = new SiteOption();
  @Mixin FileOptions files = new FileOptions();
  @Mixin private RunOptions runs = new RunOptions();

  Request request() {
    return runs.request(
        Values.positiveSpan("--horizon", requireNonNullElse(horizon, "1h")), 0, replications);
  }

  LogLearning learning(ModelFile file, Output output) {
    return new LogLearning(file, logs, stored, site, files, output);
  }
}
