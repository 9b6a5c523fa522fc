package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.experiment.Setup;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.scenario.Scenario;
import dev.gemel.twin.scenario.Simulator;
import dev.gemel.twin.scenario.Slicing;
import dev.gemel.twin.scenario.Trial;
import dev.gemel.twin.scenario.Variant;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RosterTest {
  @TempDir Path folder;

  private Path write(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "file", ".yaml"), text);
  }

  private Path centre(String arrivals) throws IOException {
    return write(
        "version: 1\nname: centre\nsources: {calls: {arrivals: "
            + arrivals
            + ", to: agents}}\n"
            + "stations:\n"
            + "  agents: {servers: 14, service: {exponential: {mean: 3m}}, service_level: 20s}\n");
  }

  /** By Erlang C, 13 agents answer 79.6% within 20 s and 14 answer 88.8%. */
  @Test
  void erlangCWithShrinkage() throws IOException {
    JsonNode json =
        Run.of(
                "roster",
                centre("{rate: 200/h}"),
                "--shifts",
                write("shrinkage: 30%\nshifts: {day: {start: \"08:00\", length: 8h}}"),
                "--target",
                "agents.service_level>=0.8",
                "--average",
                "--from",
                "08:00",
                "--for",
                "8h",
                "--period",
                "8h",
                "--json")
            .json();

    assertThat(json.at("/periods/0/servers").asInt()).isEqualTo(14);
    assertThat(json.at("/shifts/0/people").asInt()).isEqualTo(20);
  }

  /** Rosters within three standard errors of the goal may count as meeting it, or not. */
  @Test
  void aSmallRosterIsTheCheapestOfAll() throws IOException {
    Path model =
        centre("{rate: {weekly: {mon-sun: {\"00:00\": 15/h, \"02:00\": 50/h, \"04:00\": 25/h}}}}");
    Path shifts =
        write(
"""
shifts:
  early: {start: "00:00", length: 4h, cost: 4}
  late: {start: "02:00", length: 4h, cost: 5}
  peak: {start: "02:00", length: 2h, cost: 3}
""");
    JsonNode json =
        Run.of(
                "roster",
                model,
                "--shifts",
                shifts,
                "--target",
                "agents.mean_wait<=30s",
                "--for",
                "6h",
                "--period",
                "2h",
                "--json")
            .json();

    ModelFile file = ModelFile.read(model, warning -> {});
    Simulator simulator = Setup.fromEmpty(file, 6 * 3600, 0).simulator();
    double cheapest = Double.POSITIVE_INFINITY;
    for (int code = 0; code < 5 * 5 * 3; code++) {
      int early = 1 + code % 5;
      int late = 1 + code / 5 % 5;
      int peak = code / 25;
      double cost = 4 * early + 5 * late + 3 * peak;
      Scenario plan =
          simulator.scenario(
              new Variant(
                  List.of(),
                  Map.of("stations.agents.servers", List.of(early, early + late + peak, late)),
                  7200));
      int[] met = new int[3];
      for (int run = 0; run < 1000 && cost < cheapest; run++) {
        double[] waits =
            plan.run(
                    new Trial(99, run, Trial.Sampling.INDEPENDENT),
                    new Slicing("agents.mean_wait", 0, 3))
                .values();
        IntStream.range(0, 3).forEach(period -> met[period] += waits[period] <= 30 ? 1 : 0);
      }
      cheapest = Arrays.stream(met).allMatch(count -> count >= 900) ? cost : cheapest;
    }
    assertThat(json.path("cost").asDouble()).as(json.toString()).isEqualTo(cheapest);
    assertThat(json.path("bound").asDouble()).isPositive().isLessThanOrEqualTo(cheapest);
  }

  @Test
  void teamsGetShiftsOfTheirOwn() throws IOException {
    Path shifts =
        write(
"""
station: agents
shifts:
  sales: {team: sales, start: "00:00", length: 4h, cost: 1}
  mixed: {team: mixed, start: "00:00", length: 4h, cost: 3}
""");
    JsonNode json =
        Run.of(
                "roster",
                Run.example("support.yaml"),
                "--shifts",
                shifts,
                "--target",
                "agents.mean_wait<=30s",
                "--for",
                "4h",
                "--period",
                "2h",
                "--json")
            .json();

    assertThat(json.path("met").asBoolean()).isTrue();
    assertThat(json.path("shifts").findValuesAsText("shift"))
        .as(json.toString())
        .containsExactlyInAnyOrder("sales", "mixed");
  }

  @Test
  void aShiftFileNamesItsMistake() throws IOException {
    Run run =
        Run.of(
            "roster",
            centre("{rate: 200/h}"),
            "--shifts",
            write("shifts:\n  day: {start: \"08:00\", length: 8h, breaks: {9h: 30m}}"),
            "--target",
            "agents.mean_wait<=1m",
            "--for",
            "1d");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("line 2", "past the end");
  }
}
