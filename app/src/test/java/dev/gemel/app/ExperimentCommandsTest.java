package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The commands that experiment, as a user calls them. */
class ExperimentCommandsTest {
  private static final Path QUEUE = Run.example("queue.yaml");
  private static final String MORE = "more:stations.desk.servers=3";

  @TempDir Path folder;

  @Test
  void compareNamesTheBestOnAnyThreadsAndEscapesNames() throws IOException {
    String hostile = "@<img src>";
    Object[] args = {
      "compare",
      QUEUE,
      "--scenario",
      hostile + ":stations.desk.servers=3,stations.desk.service={gamma: {shape: 2, mean: 4m}}",
      "--scenario",
      MORE,
      "base:",
      "--minimize",
      "desk.mean_wait",
      "--for",
      "8h",
      "--json",
      "--csv",
      folder.resolve("c.csv"),
      "--report",
      folder.resolve("c.html"),
      "--threads",
      1
    };
    JsonNode json = Run.of(args).json();
    assertThat(json.get("best").asText()).isEqualTo(hostile);
    assertThat(json.get("decided").asBoolean()).isTrue();
    assertThat(json.at("/scenarios/base/metrics/desk.mean_wait/mean").asDouble())
        .isGreaterThan(json.at("/scenarios/more/metrics/desk.mean_wait/mean").asDouble());
    assertThat(Files.readString(folder.resolve("c.csv"))).contains("\n'" + hostile + ",true,");
    assertThat(Files.readString(folder.resolve("c.html")))
        .contains("<svg", "&lt;img")
        .doesNotContain("<img", "<script");
    args[args.length - 1] = 3;
    assertThat(Run.of(args).json()).isEqualTo(json);
  }

  @Test
  void fromALogAScenarioIsTheWhatIfOfAForecast() throws IOException {
    Path log = folder.resolve("calls.csv");
    Run.of("simulate", Run.example("plant.yaml"), "--for", "6h", "--log", log, "--json").json();
    JsonNode compared =
        Run.of(
                "compare",
                Run.example("desk.yaml"),
                log,
                "--scenario",
                "eight:stations.agents.servers=8",
                "--maximize",
                "agents.completed",
                "--for",
                "1h",
                "--replications",
                200,
                "--json")
            .json();
    ObjectNode forecast =
        (ObjectNode)
            Run.of(
                    "forecast",
                    Run.example("desk.yaml"),
                    log,
                    "--set",
                    "stations.agents.servers=8",
                    "--replications",
                    200,
                    "--json")
                .json()
                .at("/metrics/agents.mean_wait");
    assertThat(compared.at("/scenarios/eight/metrics/agents.mean_wait"))
        .isEqualTo(forecast.without("epistemic_by_input"));
    assertThat(
            compared.at("/scenarios/eight/probability_best").asDouble()
                + compared.at("/scenarios/base/probability_best").asDouble())
        .isCloseTo(1, within(1e-9));
  }

  @Test
  void aTargetOutOfReachIsBadInputWithTheNearestPlan() {
    Run run =
        Run.of(
            "optimize",
            QUEUE,
            "--target",
            "desk.mean_wait<1s",
            "--vary",
            "stations.desk.servers=1..3",
            "--for",
            "2h",
            "--csv",
            "-");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("cannot be met");
    assertThat(run.out()).contains("stations.desk.servers,2024-01-01T01:00Z,3,false");
  }

  @Test
  void driversReadsATableAsASpreadsheetSavesIt() throws IOException {
    Random random = new Random(1);
    StringBuilder plain = new StringBuilder("id,shift,weight,took\n");
    StringBuilder saved = new StringBuilder("\uFEFFid;shift;weight;took\r\n");
    for (int row = 0; row < 150; row++) {
      String shift = random.nextBoolean() ? "night" : "day";
      String weight = row % 20 == 0 ? "" : "1." + (10 + random.nextInt(90));
      int took = (shift.equals("night") ? 200 : 100) + random.nextInt(20);
      plain.append("job%d,%s,%s,%d\n".formatted(row, shift, weight, took));
      saved.append(
          "job%d; %s;%s;0:%02d:%02d\r\n"
              .formatted(row, shift, weight.replace('.', ','), took / 60, took % 60));
    }
    JsonNode json =
        Run.of(
                "drivers",
                Files.writeString(folder.resolve("plain.csv"), plain),
                "--column",
                "took",
                "--json")
            .json();
    assertThat(json.at("/importance/shift").asDouble()).isGreaterThan(0.95);
    assertThat(json.get("warnings").toString()).contains("'id' looks like ids");
    assertThat(
            Run.of(
                    "drivers",
                    Files.writeString(folder.resolve("saved.csv"), saved),
                    "--column",
                    "Took",
                    "--json")
                .json())
        .isEqualTo(json);
    assertThat(
            Run.of(
                    "drivers",
                    Files.writeString(folder.resolve("bad.csv"), plain + "job,day,heavy,3\n"),
                    "--column",
                    "took")
                .err())
        .contains("line 152, column 'weight': 'heavy' is not a number");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "compare --scenario a:stations.desk.servrs=3 --minimize desk.mean_wait |"
            + " stations.desk.service.gamma.mean",
        "compare --scenario a:stations.desk.servers=3 --minimize desk.mean_wiat | desk.utilization",
        "compare --scenario stations.desk.servers=3 --minimize desk.mean_wait | NAME:PATH=VALUE",
        "compare --scenario a: | --minimize or --maximize",
        "compare --scenario a: --minimize desk.lost --confidence 95 | from 0.5 to 0.999",
        "explore --vary stations.dsk.servers=1..3 --metric desk.mean_wait | stations.desk.servers",
        "explore --vary stations.desk.servers=3..1 --metric desk.mean_wait | must rise",
        "explore --vary stations.desk.service.gamma.mean=1..3 --metric desk.mean_wait | has no"
            + " unit",
        "explore --vary stations.desk.servers=3 --metric desk.mean_wait | PATH=LOW..HIGH",
        "optimize --target desk.wait<1m | desk.mean_wait",
        "optimize --target desk.mean_wait<1m --period 1s | longer periods",
        "optimize --target desk.mean_wait<1m --vary stations.desk.queue_limit=1..5 --period 1h |"
            + " only a station's or a team's servers",
        "analyze --metric desk.mean_wait --method batch | batch-means",
        "analyze --metric desk.mean_wait --set stations.desk.service=learn | there are no data",
        "analyze --metric desk.mean_wait --report /nowhere/a.html | cannot be written"
      })
  void aMistakeGetsAdviceOnHowToFixIt(String words, String advice) {
    Run run =
        Run.of(
            Stream.concat(Stream.of(words.split(" ", -1)), Stream.of("--for", "2h", QUEUE))
                .toArray());
    assertThat(run.exit()).as(run.err()).isEqualTo(2);
    assertThat(run.err()).contains(advice);
  }

  @Test
  void aPlanUnderLearnedInputsSeparatesAleatoryFromEpistemicVariance() throws IOException {
    Path log = folder.resolve("calls.csv");
    Run.of("simulate", Run.example("plant.yaml"), "--for", "1h", "--log", log, "--json").json();
    JsonNode arrivals =
        Run.of(
                "optimize",
                Run.example("desk.yaml"),
                log,
                "--target",
                "agents.mean_wait<1m",
                "--for",
                "1h",
                "--json")
            .json()
            .at("/metrics/agents.arrivals");
    double mean = arrivals.get("mean").asDouble();
    // A Poisson count's variance is its mean. 500 draws of 4 runs give 1,500 degrees of freedom.
    assertThat(arrivals.get("aleatory_variance").asDouble())
        .isCloseTo(mean, within(3 * mean * Math.sqrt(2.0 / 1500)));
    // An hour of data leaves the next hour's rate at least as uncertain as its count.
    assertThat(arrivals.get("epistemic_variance").asDouble()).isGreaterThan(mean);
  }
}
