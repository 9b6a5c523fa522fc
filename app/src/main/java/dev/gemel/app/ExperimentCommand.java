package dev.gemel.app;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.app.internal.report.Digest;
import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.internal.experiment.ModelSimulator;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.connectors.internal.text.DurationText;
import dev.gemel.connectors.internal.text.TextFile;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.connectors.worker.Workers;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.experiment.Lab;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.demand.KnownDemand;
import dev.gemel.twin.model.BadInputException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * What the commands that experiment on a model share: where they start from, where they run, and
 * how they report.
 */
abstract class ExperimentCommand implements Runnable {
  /** What an experiment is given. */
  record Bench(Lab lab, ModelSimulator simulator, double warmup, String title, ObjectNode json) {
    /** When the measured window begins. */
    ZonedDateTime start() {
      return simulator
          .snapshot()
          .at()
          .plus(Event.micros(warmup), ChronoUnit.MICROS)
          .atZone(simulator.model().zone());
    }
  }

  /** What it found. A {@code shortfall} is bad input that is told after the result. */
  record Found(Digest digest, ObjectNode json, @Nullable String shortfall) {}

  @Parameters(index = "0", paramLabel = "MODEL", description = "The model file.")
  private Path model = Path.of("");

  @Parameters(
      index = "1..*",
      paramLabel = "LOG",
      description =
          "Learn from these, and start from the state at their end. Without any, start empty.")
  private List<Path> logs = new ArrayList<>();

  @Option(
      names = {"--for", "--horizon"},
      order = 30,
      paramLabel = "DURATION",
      description = "How long to measure, like 8h.")
  private @Nullable String length;

  @Option(
      names = "--warmup",
      order = 31,
      paramLabel = "DURATION",
      description = "How long to run before measuring (default: 0).")
  String warmup = "0";

  @Option(
      names = {"--at", "--start"},
      order = 32,
      paramLabel = "TIME",
      description = "When to start (default: the latest event, or Monday 2024-01-01T00:00).")
  private @Nullable String time;

  @Option(
      names = "--set",
      order = 33,
      paramLabel = "PATH=VALUE",
      description = "Change a value of the model for the whole experiment.")
  private List<String> settings = new ArrayList<>();

  @Option(
      names = "--workers",
      order = 82,
      paramLabel = "HOST:PORT",
      description = "Have 'gemel worker' processes make the runs, through this Kafka broker.")
  private @Nullable String brokers;

  @Option(
      names = "--pool",
      order = 83,
      paramLabel = "NAME",
      description = "The workers' pool (default: gemel).")
  private String pool = "gemel";

  @Mixin private WindowOptions window = new WindowOptions();
  @Mixin private ClientOptions client = new ClientOptions();
  @Mixin private TwinOption stored = new TwinOption();
  @Mixin private SiteOption site = new SiteOption();
  @Mixin private FileOptions files = new FileOptions();
  @Mixin private RunOptions runs = new RunOptions();
  @Mixin private ReportOptions reports = new ReportOptions();
  @Mixin Output output = new Output();

  abstract Found experiment(Bench bench);

  /** The names of the metrics that it was asked about. */
  abstract List<String> metrics();

  double warmUpSeconds() {
    return Values.span("--warmup", warmup);
  }

  /** The warm-up, once it is known when the runs start. */
  double warmUpFrom(Instant start, ModelFile file) {
    return warmUpSeconds();
  }

  /** Further files that it reads, and no report may overwrite. */
  Stream<Path> inputs() {
    return Stream.empty();
  }

  @Override
  public void run() {
    window.requireOneEnd("--for", length, true);
    Request request =
        runs.request(
            Values.positiveSpan("--for", requireNonNullElse(length, "1h")), warmUpSeconds(), 1);
    reports.check(
        Stream.of(Stream.of(model), logs.stream(), stored.inputs(), window.inputs(), inputs())
            .flatMap(paths -> paths)
            .toList(),
        output);
    Setup setup = setup(request);
    ModelSimulator simulator = setup.simulator();
    String title =
        setup.file().model().name()
            + ": "
            + DurationText.format(setup.horizon())
            + (setup.warmup() > 0
                ? " after a warm-up of " + DurationText.format(setup.warmup())
                : "")
            + (logs.isEmpty() && !stored.isGiven()
                ? ", from empty"
                : ", from "
                    + DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(
                        setup.at().atZone(setup.file().model().zone())));
    Found found;
    try (ProgressBars progress = new ProgressBars();
        Workers workers =
            brokers == null ? null : Workers.of(client.pool(brokers, pool, output), setup)) {
      Lab lab =
          new Lab(simulator).seed(request.seed()).threads(request.threads()).telling(progress);
      found =
          experiment(
              new Bench(
                  workers == null ? lab : lab.on(workers),
                  simulator,
                  setup.warmup(),
                  title,
                  ExperimentJson.heading(
                      setup.at(), setup.horizon(), setup.warmup(), request.seed())));
    }
    found.digest.warnings().forEach(output::warn);
    reports.deliver(found.digest.assuming(assumptions(setup)), found::json, output);
    if (found.shortfall != null) {
      throw new BadInputException(found.shortfall);
    }
  }

  private List<String> assumptions(Setup setup) {
    List<String> assumptions = new ArrayList<>();
    String data =
        Stream.concat(stored.inputs(), logs.stream())
            .map(TextFile::name)
            .collect(Collectors.joining(", "));
    assumptions.add(
        data.isEmpty()
            ? "The system is as " + TextFile.name(model) + " describes it, and starts empty."
            : "The system is as "
                + TextFile.name(model)
                + " describes it, with the state and the inputs learned from "
                + data
                + ". The simulation is not corrected from its record.");
    settings.forEach(setting -> assumptions.add("Throughout, " + setting + " is set."));
    window
        .inputs()
        .forEach(path -> assumptions.add("The arrivals in " + TextFile.name(path) + " will come."));
    if (!setup.file().model().policy().isEmpty()) {
      assumptions.add(
          "These rules are obeyed: "
              + String.join(", ", setup.file().model().policy().names())
              + ".");
    }
    return assumptions;
  }

  private Setup setup(Request request) {
    ModelFile written = ModelFile.load(model, output::warn).measuring(metrics());
    List<Setting> parsed = Values.settings(settings);
    if (logs.isEmpty() && !stored.isGiven()) {
      // With nothing learned, a setting may change anything, as if the file did.
      ModelFile file = written.edited(parsed);
      Setup empty = Setup.fromEmpty(file, request.horizon(), request.warmup());
      KnownDemand demand =
          window.demand(
              file.model(),
              file.serving().sites() == null || site.name().isEmpty()
                  ? file.layout()
                  : site.layout(file),
              files,
              output);
      Instant start =
          requireNonNullElse(
              Values.time("--at", time, file.model().zone()),
              WindowOptions.start(demand, empty.at()));
      Request placed = placed(request, file, start);
      return new Setup(
          file,
          empty.twin(),
          start,
          placed.horizon(),
          placed.warmup(),
          settings.stream().filter(text -> Setting.parse(text).isTimed()).toList(),
          demand);
    }
    written.with(parsed, Instant.EPOCH);
    Instant at = Values.time("--at", time, written.model().zone());
    KnownDemand demand = window.demand(written.model(), site.layout(written), files, output);
    Twin twin =
        new LogLearning(written, logs, stored, site, files, output).learn(at, now -> null).twin();
    Instant start = at == null ? twin.snapshot().at() : at;
    Request placed = placed(request, written, start);
    return new Setup(written, twin, start, placed.horizon(), placed.warmup(), settings, demand);
  }

  private Request placed(Request request, ModelFile file, Instant start) {
    return window.applyTo(runs.request(request.horizon(), warmUpFrom(start, file), 1), file, start);
  }
}
