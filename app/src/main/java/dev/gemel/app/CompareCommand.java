package dev.gemel.app;

import static dev.gemel.twin.model.BadInputException.quote;
import static java.util.Objects.requireNonNull;

import dev.gemel.app.internal.report.ComparisonDigest;
import dev.gemel.connectors.internal.json.ExperimentJson;
import dev.gemel.twin.experiment.Comparer;
import dev.gemel.twin.experiment.Comparison;
import dev.gemel.twin.model.BadInputException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code gemel compare}. */
@Command(
    name = "compare",
    description = "Find the best of some scenarios, with a stated confidence.",
    footer =
        "%nExample: gemel compare examples/queue.yaml --scenario more:stations.desk.servers=3"
            + " --scenario faster:stations.desk.service.gamma.mean=4m --minimize desk.mean_wait"
            + " --for 8h")
final class CompareCommand extends ExperimentCommand {
  /** A comma ends a setting only before another path, since values have commas too. */
  private static final Pattern BETWEEN_SETTINGS =
      Pattern.compile("[,;]\\h*(?=(?:sources|stations|pools|rules)\\.[^=]*=)");

  @Option(
      names = "--scenario",
      order = 1,
      required = true,
      arity = "1..*",
      paramLabel = "NAME:PATH=VALUE",
      description =
          "Repeat a name for several settings. 'NAME:' is the model as it is, which a lone scenario"
              + " is compared with.")
  private List<String> scenarios = new ArrayList<>();

  @Option(
      names = "--minimize",
      order = 2,
      paramLabel = "METRIC",
      description = "The metric of which less is better.")
  private @Nullable String minimized;

  @Option(
      names = "--maximize",
      order = 3,
      paramLabel = "METRIC",
      description = "Or that of which more is.")
  private @Nullable String maximized;

  @Option(
      names = "--confidence",
      order = 4,
      paramLabel = "P",
      description = "Of a correct choice, and of the intervals (default: 0.95).")
  private double confidence = 0.95;

  @Option(
      names = "--indifference",
      order = 5,
      paramLabel = "AMOUNT",
      description = "The least lead worth finding, like 5s (default: a tenth of a run's sd).")
  private @Nullable String indifference;

  @Option(
      names = "--replications",
      order = 6,
      paramLabel = "N",
      description = "Give each so many runs instead of selecting; with --indifference, the most.")
  private @Nullable Integer replications;

  @Option(
      names = "--antithetic",
      order = 7,
      description = "Run pairs whose durations mirror each other.")
  private boolean antithetic;

  @Option(
      names = "--independent",
      order = 8,
      description = "Give each scenario its own random numbers.")
  private boolean independent;

  @Override
  Found experiment(Bench bench) {
    if ((minimized == null) == (maximized == null)) {
      throw new BadInputException(
          "give either --minimize or --maximize, with a metric like system.time_in_system");
    }
    Comparer comparer =
        (minimized != null
                ? bench.lab().minimize(minimized)
                : bench.lab().maximize(requireNonNull(maximized)))
            .confidence(confidence);
    settings()
        .forEach((name, settings) -> comparer.scenario(name, settings.toArray(String[]::new)));
    if (indifference != null) {
      comparer.indifference(Values.amount("--indifference", indifference));
    }
    if (replications != null) {
      comparer.replications(replications);
    }
    if (antithetic) {
      comparer.antithetic();
    }
    if (independent) {
      comparer.independent();
    }
    Comparison comparison = comparer.run();
    return new Found(
        ComparisonDigest.of(bench.title(), comparison),
        ExperimentJson.add(bench.json(), comparison),
        null);
  }

  private Map<String, List<String>> settings() {
    Map<String, List<String>> settings = new LinkedHashMap<>();
    for (String text : scenarios) {
      String[] parts = text.split(":", 2);
      if (parts.length < 2 || parts[0].isBlank() || parts[0].contains("=")) {
        throw new BadInputException(
            "--scenario: "
                + quote(text)
                + " is not NAME:PATH=VALUE; write it like more:stations.desk.servers=3, or base:"
                + " for no change");
      }
      settings
          .computeIfAbsent(parts[0].strip(), name -> new ArrayList<>())
          .addAll(
              BETWEEN_SETTINGS
                  .splitAsStream(parts[1])
                  .filter(setting -> !setting.isBlank())
                  .toList());
    }
    if (settings.size() == 1) {
      settings.put(settings.containsKey("base") ? "unchanged" : "base", List.of());
    }
    return settings;
  }

  @Override
  List<String> metrics() {
    return Stream.of(minimized, maximized).filter(Objects::nonNull).toList();
  }
}
