package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.random.RandomStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The release's example models, and the posterior files that releases wrote, mean what they did.
 */
class ReleasedFilesTest {
  private static final int RUNS = 400;

  /** A station for each way in which a model can use a posterior file. */
  private static final String MODEL_OF_FIT =
      """
      version: 1
      name: repairs
      sources:
        jobs: {arrivals: {constant: 1h}, route: [best, named, stacked, empirical, learned]}
      stations:
        best: {servers: 9, service: {posterior: fit.json, group: day}}
        named: {servers: 9, service: {posterior: fit.json, group: night, family: lognormal}}
        stacked: {servers: 9, service: {posterior: fit.json, group: night, family: stacked}}
        empirical: {servers: 9, service: {posterior: fit.json, group: day, family: empirical}}
        learned: {servers: 9, service: {learn: gamma, prior: {posterior: fit.json, group: night}}}
      """;

  @TempDir Path folder;

  static List<String> examples() throws IOException {
    try (Stream<Path> files = Files.list(Release.example(""))) {
      return files
          .map(file -> file.getFileName().toString())
          .filter(name -> name.endsWith(".yaml"))
          .sorted()
          .toList();
    }
  }

  /** One that learns its inputs cannot be simulated; ReleasedCommandsTest forecasts with it. */
  @ParameterizedTest
  @MethodSource("examples")
  void anExampleModelGivesTheReleasesMeans(String name) throws IOException {
    Path model = Release.example(name);
    if (!Run.of("check", model, "--json").json().get("learned").isEmpty()) {
      return;
    }
    JsonNode metrics =
        Run.of("simulate", model, "--for=1d", "--replications", RUNS, "--json")
            .json()
            .get("metrics");
    List<String> rows = new ArrayList<>(List.of("metric,mean,sd"));
    metrics.forEachEntry(
        (metric, summary) -> {
          // The metrics of single classes add many comparisons and little power.
          if (metric.indexOf('.') == metric.lastIndexOf('.')) {
            rows.add(metric + "," + summary.get("mean") + "," + summary.get("sd"));
          }
        });
    List<String> released = Release.recorded("means/" + name.replace(".yaml", ".csv"), rows);
    assertThat(released).hasSizeGreaterThan(1);
    for (String row : released.subList(1, released.size())) {
      String[] cells = row.split(",", -1);
      JsonNode summary = metrics.path(cells[0]);
      double sdOfDifference =
          Math.hypot(Double.parseDouble(cells[2]), summary.path("sd").asDouble());
      assertThat(summary.path("mean").asDouble(Double.NaN))
          .as("the mean of %s in the release's %s", cells[0], name)
          .isCloseTo(
              Double.parseDouble(cells[1]), within(4.5 * sdOfDifference / Math.sqrt(RUNS) + 1e-9));
    }
  }

  @Test
  void theJavaExamplesCompile() throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-proc:none", "-d", folder.toString()));
    try (Stream<Path> files = Files.walk(Release.example(""))) {
      files.map(Path::toString).filter(file -> file.endsWith(".java")).forEach(arguments::add);
    }
    ByteArrayOutputStream messages = new ByteArrayOutputStream();
    int exit =
        ToolProvider.getSystemJavaCompiler()
            .run(null, messages, messages, arguments.toArray(String[]::new));
    assertThat(exit).as(messages.toString(StandardCharsets.UTF_8)).isZero();
  }

  @Test
  void aPosteriorFileOfEachReleaseGivesItsPosteriors() throws IOException {
    Path posteriors = Release.BASELINE.resolve("posteriors");
    if (Release.RECORDING) {
      recordFit(Files.createDirectories(posteriors.resolve(Release.commit().substring(0, 7))));
    }
    List<Path> samples;
    try (Stream<Path> releases = Files.list(posteriors)) {
      samples = releases.toList();
    }
    assertThat(samples).isNotEmpty();
    for (Path sample : samples) {
      JsonNode released = new ObjectMapper().readTree(sample.resolve("inputs.json").toFile());
      JsonNode inputs = inputs(sample);
      Release.assertSamePosteriors(inputs, released);
      // From 1,000 draws a spread has a standard error of 3%, so this is 4.5 of a difference's.
      released.forEachEntry(
          (name, was) ->
              assertThat(Release.spread(inputs.get(name).get("mean")))
                  .as("the posterior spread of " + name)
                  .isCloseTo(Release.spread(was.get("mean")), withinPercentage(19)));
    }
  }

  /** Fits simulated repair times, in minutes so that the file's unit matters. */
  private void recordFit(Path sample) throws IOException {
    RandomStream random = RandomStream.of(1);
    Path repairs =
        Files.writeString(
            folder.resolve("repairs.csv"),
            IntStream.range(0, 120)
                .mapToObj(
                    i ->
                        i % 2 == 0
                            ? "day," + new Gamma(3, 10).sample(random)
                            : "night," + new Gamma(3, 30).sample(random))
                .collect(Collectors.joining("\n", "crew,minutes\n", "\n")));
    Path fit = sample.resolve("fit.json");
    Run.of("fit", repairs, "--by=crew", "--family=gamma,lognormal", "--save", fit, "--json").json();
    Files.writeString(sample.resolve("model.yaml"), MODEL_OF_FIT);
    Files.writeString(sample.resolve("inputs.json"), inputs(sample).toPrettyString() + "\n");
  }

  private JsonNode inputs(Path sample) throws IOException {
    Path log =
        Files.writeString(folder.resolve("log.csv"), "time,type,entity,station\n0,arrive,a,best\n");
    return Run.of("forecast", sample.resolve("model.yaml"), log, "--replications=4", "--json")
        .json()
        .get("inputs");
  }
}
