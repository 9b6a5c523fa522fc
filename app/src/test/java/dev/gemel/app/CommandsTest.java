package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.twin.event.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class CommandsTest {
  private static final Path DESK = Run.example("desk.yaml");

  @TempDir static Path folder;
  private static Path log;

  @BeforeAll
  static void simulateALog() throws IOException {
    log = folder.resolve("calls.csv");
    JsonNode run =
        Run.of("simulate", Run.example("plant.yaml"), "--for", "12h", "--log", log, "--json")
            .json();
    assertThat(Files.readAllLines(log))
        .hasSize(1 + run.at("/metrics/agents.arrivals/mean").asInt());
  }

  @Test
  void simulateMatchesTheSingleServerQueue() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("mm1.yaml"),
            "{version: 1, name: q, sources: {c: {arrivals: {exponential: {mean: 1s}}}}, stations:"
                + " {s: {servers: 1, service: {exponential: {mean: 0.5s}}}}}");
    JsonNode result = Run.of("simulate", model, "--for", "2h", "--warmup", "5m", "--json").json();
    for (String name : List.of("s.utilization", "s.mean_wait", "s.mean_queue")) {
      JsonNode metric = result.get("metrics").get(name);
      assertThat(metric.get("mean").asDouble())
          .isCloseTo(0.5, within(4.5 * metric.get("sd").asDouble() / 10));
    }
    assertThat(result.get("events").asDouble())
        .isCloseTo(2 * 7500 * 100, within(4.5 * 2 * Math.sqrt(7500 * 100)));
  }

  @Test
  void aForecastIsTheSameWhetherOrNotTheLogGoesOnAndOnAnyThreads() throws IOException {
    String at = "2024-01-01T06:00:00Z";
    Path cut = folder.resolve("cut.jsonl");
    Files.write(
        cut,
        LogReader.read(List.of(log), ZoneOffset.UTC, warning -> {}).events().stream()
            .filter(event -> event.time() <= Event.micros(Instant.parse(at)))
            .map(event -> EventJson.write(event, false))
            .toList());
    JsonNode whole =
        Run.of("forecast", DESK, log, "--at", at, "--json", "--draws", "--threads", 1).json();
    assertThat(
            Run.of("forecast", DESK, cut, "--at", at, "--json", "--draws", "--threads", 8).json())
        .isEqualTo(whole);
    assertThat(whole.get("at").asText()).isEqualTo(at);
    assertThat(whole.at("/metrics/agents.mean_wait/draws")).hasSize(1000);
    assertThat(whole.at("/metrics/agents.mean_wait").fieldNames())
        .toIterable()
        .containsExactly(
            "mean",
            "sd",
            "q05",
            "q50",
            "q95",
            "aleatory_variance",
            "epistemic_variance",
            "epistemic_by_input",
            "draws");
    assertThat(whole.at("/inputs/agents.service/mean/mean").asDouble())
        .isCloseTo(180, within(4.5 * 120 / Math.sqrt(450)));

    Path forecasts = folder.resolve("forecasts.jsonl");
    JsonNode report =
        Run.of("backtest", DESK, log, "--from", at, "--forecasts", forecasts, "--json").json();
    assertThat(new ObjectMapper().readTree(Files.readAllLines(forecasts).get(0))).isEqualTo(whole);
    assertThat(report.at("/metrics/agents.arrivals").fieldNames())
        .toIterable()
        .containsExactly(
            "gemel", "frozen", "history", "ar1", "analogs", "uncorrected", "persistence");
  }

  @Test
  void badEventsAreReportedOnStandardErrorAndChangeNothing() throws IOException {
    Path bad =
        Files.writeString(
            folder.resolve("bad.csv"),
"""
time,type,entity,station
2099-01-01T00:00:00,arrive,x,
2024-01-01T03:00:00,arrive,y,agnets
?,end,z,
""");
    Run run = Run.of("forecast", DESK, log, bad, "--json");
    assertThat(run.json()).isEqualTo(Run.of("forecast", DESK, log, "--json").json());
    assertThat(run.err())
        .contains(
            "3 events or rows were rejected",
            "bad.csv, line 2",
            "bad.csv, line 3",
            "bad.csv, line 4");
  }

  @Test
  void checkWarnsOfOverload() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("slow.yaml"),
            Files.readString(Run.example("shop.yaml")).replace("mean: 3m", "mean: 6m"));
    assertThat(Run.of("check", model, "--json").json().at("/warnings/0").asText())
        .contains("pack is overloaded", "1.20 times", "1000000");
  }

  static Stream<Arguments> badInput() {
    return Stream.of(
        Arguments.of(List.of("check", "none.yaml"), "none.yaml: no such file"),
        Arguments.of(List.of("simulate", DESK, "--for", "1h"), "calls.arrivals is 'learn'"),
        Arguments.of(List.of("simulate", DESK, "--for", "8"), "--for: the duration 8 has no unit"),
        Arguments.of(List.of("forecast", DESK, log, "--at", "noon"), "--at: 'noon' is not a time"),
        Arguments.of(List.of("forecast", DESK, log, "--replications", 0), "from 1 to"),
        Arguments.of(
            List.of("forecast", DESK, log, "--set", "stations.agent.servers=8"),
            "did you mean 'agents'?"),
        Arguments.of(
            List.of("forecast", Run.example("shop.yaml"), log), "unknown station 'agents'"),
        Arguments.of(List.of("forecast", DESK, log, "--horizn", "1h"), "--horizon"),
        Arguments.of(List.of("backtest", DESK, log, "--forecasts", log), "is an input"),
        Arguments.of(List.of("replay", log, "--kafka", "nowhere", "--topic", "t"), "HOST:PORT"),
        Arguments.of(List.of("serve", DESK, DESK), "its own name"),
        Arguments.of(List.of("forcast"), "gemel forecast"));
  }

  @ParameterizedTest
  @MethodSource("badInput")
  void badInputExitsWithTwoAndSaysHowToFixIt(List<Object> args, String advice) {
    Run run = Run.of(args.toArray());
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).contains(advice).doesNotContain("\tat ");
  }
}
