package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RulesTest {
  private static final String DESK =
      """
      version: 1
      name: shop
      sources: {customers: {arrivals: {rate: 72/h}, to: desk}}
      stations:
        desk: {servers: 1, service: {exponential: {mean: 1m}}}
      """;

  @TempDir Path folder;

  private Path model(String text) throws IOException {
    return Files.writeString(Files.createTempFile(folder, "model", ".yaml"), text);
  }

  private Path ruled(String rules) throws IOException {
    return model(DESK + "rules:\n" + rules.indent(2));
  }

  private static void assertMean(JsonNode json, String metric, double exact) {
    JsonNode own = json.path("metrics").path(metric);
    assertThat(own.path("mean").asDouble())
        .as(metric)
        .isCloseTo(
            exact,
            within(
                1e-9
                    + 4
                        * own.path("sd").asDouble()
                        / Math.sqrt(json.path("replications").asInt())));
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 6})
  void aThresholdPolicyIsItsBirthDeathChain(int threshold) throws IOException {
    double[] chances = new double[200];
    chances[0] = 1;
    for (int n = 1; n < chances.length; n++) {
      chances[n] = chances[n - 1] * 1.2 / (n > threshold ? 2 : 1);
    }
    double total = Arrays.stream(chances).sum();
    double open = Arrays.stream(chances, threshold + 1, 200).sum() / total;
    JsonNode json =
        Run.of(
                "simulate",
                ruled("second: {when: desk.present > 3, set: stations.desk.servers=+1}"),
                "--set",
                "rules.second.threshold=" + threshold,
                "--for",
                "50h",
                "--warmup",
                "3h",
                "--replications",
                200,
                "--json")
            .json();

    assertMean(
        json,
        "system.work_in_progress",
        IntStream.range(0, 200).mapToDouble(n -> n * chances[n]).sum() / total);
    assertMean(json, "rules.second.in_force", open);
    assertMean(json, "rules.second.fired", 50 * 72 * chances[threshold] / total);
    assertMean(json, "system.mean_servers", 1 + open);
  }

  /** With two places and a load of 1.2, the Erlang loss formula of M/M/1/3 applies. */
  @Test
  void aRuleCanRefuseAdmission() throws IOException {
    JsonNode json =
        Run.of(
                "simulate",
                ruled("full: {when: desk.waiting >= 2, set: stations.desk.queue_limit=0}"),
                "--for",
                "50h",
                "--warmup",
                "1h",
                "--replications",
                100,
                "--json")
            .json();
    assertMean(json, "desk.lost", 50 * 72 * 1.728 / (1 + 1.2 + 1.44 + 1.728));
  }

  @Test
  void theClockAHoldingTimeADelayAndPriorities() throws IOException {
    Path model =
        ruled(
            """
            lunch: {when: "time >= 11:00 and not time >= 14:00", for: 30m, delay: 30m, set: stations.desk.servers=5}
            fire drill: {when: "time >= 13:00 and (weekday = mon or weekday = tue)", until: "time >= 13:30", priority: 1, set: stations.desk.servers=0}
            """);
    JsonNode json =
        Run.of(
                "simulate",
                model,
                "--set",
                "sources.customers.arrivals={constant: 9d}",
                "--for",
                "1d",
                "--replications",
                3,
                "--json")
            .json();

    assertThat(json.at("/metrics/rules.lunch.in_force/mean").asDouble())
        .isCloseTo(2 / 24.0, within(1e-6));
    assertThat(json.at("/metrics/system.mean_servers/mean").asDouble())
        .isCloseTo((22 + 1.5 * 5) / 24, within(1e-6));
  }

  @Test
  @Timeout(60)
  void rulesThatUndoEachOtherAreNamed() throws IOException {
    Run run =
        Run.of(
            "simulate",
            ruled(
                """
                more: {when: desk.servers < 3, until: desk.servers > 3, set: stations.desk.servers=4}
                idle: {when: never, set: stations.desk.servers=2}
                """),
            "--for",
            "1h");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("'more'").doesNotContain("'idle'");
  }

  @Test
  void aConditionIsNeverCode() throws IOException {
    Run run =
        Run.of("check", ruled("odd: {when: 'System.exit(0) > 1', set: stations.desk.servers=2}"));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("line 7", "not a level");
  }

  /** The cheapest threshold is the highest at which the target holds, which fresh runs show. */
  @Test
  void optimizeTunesAnAutoscaler() throws IOException {
    Path model =
        ruled(
            "scale: {when: desk.waiting > 3, delay: 2m, until: desk.waiting = 0, until_for: 1m,"
                + " set: stations.desk.servers=+2}");
    JsonNode json =
        Run.of(
                "optimize",
                model,
                "--vary",
                "rules.scale.threshold=0..20",
                "--target",
                "desk.mean_wait<=3m",
                "--for",
                "8h",
                "--json")
            .json();
    int best = json.at("/plan/rules.scale.threshold/0").asInt(-1);
    IntToDoubleFunction chance =
        threshold -> {
          try {
            return Run.of(
                    "simulate",
                    model,
                    "--set",
                    "rules.scale.threshold=" + threshold,
                    "--for",
                    "8h",
                    "--seed",
                    77,
                    "--replications",
                    2000,
                    "--chance",
                    "desk.mean_wait<=3m",
                    "--json")
                .json()
                .path("chances")
                .elements()
                .next()
                .asDouble();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        };

    assertThat(best).as(json.toString()).isBetween(1, 19);
    assertThat(chance.applyAsDouble(best)).isGreaterThan(0.9 - 3 * Math.sqrt(0.09 / 2000));
    assertThat(chance.applyAsDouble(best + 2)).isLessThan(0.9);
  }

  @Test
  void theTwinKnowsWhichAreInForceAlsoWhenItIsStored() throws IOException {
    Path model =
        ruled(
            "second: {when: desk.present > 3, delay: 10m, until: desk.present = 0, set:"
                + " stations.desk.servers=+1}");
    List<Event> events =
        IntStream.range(0, 5)
            .mapToObj(i -> Event.of(Sensed.START + i, EventType.ARRIVE, "c" + i, "desk", ""))
            .toList();
    Path log = Sensed.write(folder.resolve("log.jsonl"), events);
    Path stored = folder.resolve("shop.twin");
    Run.of("learn", model, log, "--save", stored, "--json").json();
    Instant start = Event.instant(Event.micros(Sensed.START));
    JsonNode early =
        Run.of("forecast", model, "--twin", stored, "--at", start.plusSeconds(60), "--json").json();
    JsonNode late =
        Run.of("forecast", model, "--twin", stored, "--at", start.plusSeconds(700), "--json")
            .json();

    assertThat(early.at("/rules/second/in_force").asBoolean()).isFalse();
    assertThat(early.at("/rules/second/from").asText())
        .isEqualTo(start.plusSeconds(603).toString());
    assertThat(late.at("/rules/second/in_force").asBoolean()).isTrue();
    assertThat(Run.of("forecast", model, log, "--at", start.plusSeconds(700)).out())
        .contains("Rules in force: second");
  }

  @Test
  @Tag("long")
  void aBacktestUnderRulesCovers() throws IOException {
    String rules = "rules: {second: {when: desk.present > 3, set: stations.desk.servers=+1}}\n";
    Path log = folder.resolve("visits.csv");
    Run.of(
            "simulate",
            model(DESK + rules),
            "--for",
            "5d",
            "--replications",
            1,
            "--log",
            log,
            "--json")
        .json();
    Path learning =
        model(
            DESK.replace("{rate: 72/h}", "learn").replace("{exponential: {mean: 1m}}", "learn")
                + rules);
    JsonNode json =
        Run.of(
                "backtest",
                learning,
                log,
                "--from",
                "2024-01-03",
                "--replications",
                200,
                "--no-correction",
                "--json")
            .json();

    assertThat(json.at("/metrics/desk.mean_wait/gemel/coverage").asDouble())
        .as(json.toString())
        .isGreaterThan(0.9 - 3 * Math.sqrt(0.09 / 70));
  }
}
