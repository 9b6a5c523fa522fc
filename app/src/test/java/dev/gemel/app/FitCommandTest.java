package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.random.RandomStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FitCommandTest {
  @TempDir Path folder;

  /** Simulated repairs in minutes: a crew named like markup is three times slower. */
  private Path repairs(int rows) throws IOException {
    RandomStream random = RandomStream.of(1);
    return Files.writeString(
        folder.resolve("repairs.csv"),
        IntStream.range(0, rows)
            .mapToObj(
                i ->
                    (i % 2 == 0 ? "day," : "<b>night,")
                        + new Gamma(3, i % 2 == 0 ? 10 : 30).sample(random))
            .collect(Collectors.joining("\n", "crew,minutes\n", "\n")));
  }

  private Path model(String service) throws IOException {
    return Files.writeString(
        folder.resolve("model.yaml"),
        "{version: 1, name: m, sources: {c: {arrivals: {constant: 1m}}}, stations: {s: {servers:"
            + " 500, service: "
            + service
            + "}}}");
  }

  private JsonNode serviceInput(String service) throws IOException {
    Path log = Files.writeString(folder.resolve("log.csv"), "time,type,entity\n0,arrive,a\n");
    return Run.of("forecast", model(service), log, "--replications", 4, "--json")
        .json()
        .at("/inputs/s.service");
  }

  @Test
  void groupsAreFittedReportedAndSaved() throws IOException {
    Path report = folder.resolve("report.html");
    JsonNode json =
        Run.of(
                "fit",
                repairs(400),
                "--by",
                "crew",
                "--family",
                "gamma,exponential,Log-Normal,empirical",
                "--report",
                report,
                "--save",
                folder.resolve("fit.json"),
                "--json")
            .json();
    JsonNode night = json.at("/groups/<b>night/fits");
    assertThat(json.get("n").asInt()).isEqualTo(400);
    assertThat(night.findValuesAsText("family"))
        .containsExactly("gamma", "lognormal", "exponential", "empirical");
    double mean = night.at("/0/posterior/mean/mean").asDouble();
    double sd = night.at("/0/posterior/mean/sd").asDouble();
    assertThat(mean).isCloseTo(30, within(4 * sd));
    assertThat(Files.readString(report).replace("xmlns=\"http://www.w3.org/2000/svg\"", ""))
        .contains("&lt;b&gt;night", "<svg", "Q-Q plot")
        .doesNotContain("<b>", "NaN", "http:", "https:", "<script");

    for (String family : List.of("", ", family: stacked", ", family: empirical")) {
      JsonNode input = serviceInput("{posterior: fit.json, group: <b>night" + family + "}");
      assertThat(input.at("/mean/mean").asDouble()).isCloseTo(60 * mean, within(30 * sd));
      assertThat(input.at("/mean/sd").asDouble()).isCloseTo(60 * sd, withinPercentage(20));
    }
    assertThat(Run.of("check", model("{posterior: fit.json}")).err())
        .contains("'group' is missing");
    assertThat(Run.of("check", model("{posterior: fit.json, group: day, family: burr}")).err())
        .contains("no family 'burr'");
    assertThat(Run.of("check", model("{posterior: repairs.csv}")).err())
        .contains("line 1", "not valid JSON");
  }

  @Test
  void aSimulationCarriesTheUncertaintyOfItsFitAndALearnerStartsFromIt() throws IOException {
    JsonNode fit =
        Run.of(
                "fit",
                repairs(30),
                "--family",
                "gamma",
                "--save",
                folder.resolve("fit.json"),
                "--json")
            .json()
            .at("/fits/0");
    double mean = 60 * fit.at("/posterior/mean/mean").asDouble();
    double sd = 60 * fit.at("/posterior/mean/sd").asDouble();
    // With servers to spare, the share that is busy is the mean service time over 500 minutes.
    Object[] simulate = {
      "simulate",
      folder.resolve("model.yaml"),
      "--for",
      "1d",
      "--warmup",
      "6h",
      "--replications",
      2000,
      "--json"
    };
    model("{posterior: fit.json}");
    assertThat(
            Math.sqrt(
                Run.of(simulate).json().at("/metrics/s.utilization/epistemic_variance").asDouble()))
        .isCloseTo(sd / 30_000, withinPercentage(20));
    model(fit.get("fragment").asText());
    assertThat(Run.of(simulate).json().at("/metrics/s.utilization/epistemic_variance").asDouble())
        .isZero();

    JsonNode learned = serviceInput("{learn: gamma, prior: fit.json}");
    assertThat(learned.at("/mean/mean").asDouble()).isCloseTo(mean, within(0.4 * sd));
    assertThat(learned.at("/mean/sd").asDouble()).isCloseTo(sd, withinPercentage(25));
    assertThat(
            Run.of(
                    "forecast",
                    model("{learn: gamma, prior: fit.json}"),
                    folder.resolve("log.csv"),
                    "--set",
                    "stations.s.service={posterior: other.json}")
                .err())
        .contains("only the posterior files that the model names");
  }

  @Test
  void eventsAddToTheFitThatALearnerStartsFrom() throws IOException {
    Path before = Files.writeString(folder.resolve("before.txt"), "50\n150\n".repeat(50));
    assertThat(
            Run.of(
                    "fit",
                    before,
                    "--unit",
                    "s",
                    "--resolution",
                    0,
                    "--family",
                    "exponential",
                    "--save",
                    folder.resolve("fit.json"))
                .exit())
        .isZero();
    Path log =
        Files.writeString(
            folder.resolve("log.csv"),
            IntStream.range(0, 100)
                .mapToObj(i -> i + "," + 600 * i + "," + 600 * i + "," + (600 * i + 151 + i))
                .collect(Collectors.joining("\n", "entity,arrived,started,ended\n", "\n")));
    JsonNode mean =
        Run.of(
                "forecast",
                model("{learn: exponential, drift: none, prior: fit.json}"),
                log,
                "--replications",
                4,
                "--json")
            .json()
            .at("/inputs/s.service/mean");
    assertThat(mean.get("mean").asDouble()).isCloseTo(150.25 * 200 / 199, within(2.5));
    assertThat(mean.get("sd").asDouble()).isCloseTo(150 / Math.sqrt(200), withinPercentage(15));
  }

  @Test
  void everyFragmentIsAValidModel() throws IOException {
    RandomStream random = RandomStream.of(2);
    Path counts =
        Files.writeString(
            folder.resolve("counts.txt"),
            IntStream.range(0, 45)
                .mapToObj(i -> "" + Math.rint(1 + 3 * random.gamma(3)))
                .collect(Collectors.joining("\n")));
    JsonNode json = Run.of("fit", counts, "--json").json();
    assertThat(json.get("fits").size()).isGreaterThanOrEqualTo(47);
    for (JsonNode fit : json.get("fits")) {
      assertThat(serviceInput(fit.get("fragment").asText()).get("family"))
          .as(fit.get("fragment").asText())
          .isEqualTo(fit.get("family"));
    }
  }

  @Test
  void anEmpiricalFitWarnsOfACensoredTail() throws IOException {
    Path waits = Files.writeString(folder.resolve("waits.txt"), "1\n2\n4\n>5\n>6\n".repeat(10));
    Run run = Run.of("fit", waits, "--family", "empirical");
    assertThat(run.err()).contains("less sure than their intervals say");
    assertThat(run.out()).endsWith(":\n  the file that --save writes\n");
  }

  @Test
  void theSurvivalOfCountsStepsAtWholeNumbers() throws IOException {
    Path counts = Files.writeString(folder.resolve("counts.txt"), "0\n1\n1\n2\n".repeat(10));
    Path report = folder.resolve("counts.html");
    assertThat(Run.of("fit", counts, "--family", "poisson", "--report", report).exit()).isZero();
    String line =
        Files.readString(report)
            .replaceFirst("(?s).*Survival plot.*?class=\"line\"[^>]* d=\"M([^\"]*)\".*", "$1");
    List<String> heights = Stream.of(line.split("L", -1)).map(xy -> xy.split(",", -1)[1]).toList();
    // The axis runs from 0 to 2, so its first half is one step.
    assertThat(heights.subList(0, heights.size() / 2)).containsOnly(heights.get(0));
  }

  @Test
  void aUnitOfHoursLeavesATwoFieldDurationAmbiguous() throws IOException {
    Path clocks = Files.writeString(folder.resolve("clocks.txt"), "1:05\n2:30\n");
    assertThat(Run.of("fit", clocks, "--unit", "h").err()).contains("--unit s or --unit m");
  }

  @Test
  void aConstantIsSuggestedAndBadInputExitsWith2() throws IOException {
    Path tens = Files.writeString(folder.resolve("tens.txt"), "10\n10\n10\n");
    Run run = Run.of("fit", tens, "--report", folder.resolve("tens.html"));
    assertThat(run.out()).contains("{constant: 10s}");
    assertThat(run.err()).contains("a constant describes them");
    assertThat(Run.of("fit", tens, "--family", "weibul"))
        .satisfies(
            failed -> assertThat(failed.exit()).isEqualTo(2),
            failed -> assertThat(failed.err()).contains("did you mean 'weibull'?"));
    assertThat(Run.of("fit", tens, "--report", tens).err()).contains("is an input");
    assertThat(Run.of("fit", tens, "--save", folder.resolve("x.json")).err()).contains("--unit");
    assertThat(Run.of("fit", repairs(10), "--family", "poisson").err()).contains("whole numbers");
  }
}
