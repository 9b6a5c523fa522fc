package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.random.RandomStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Percentiles, known demand and first passages from the command line, against exact answers. */
class PercentilesAndOrdersTest {
  private static final String MM1 =
      "sources: {jobs: {arrivals: {exponential: {mean: 2s}}}}\n"
          + "stations: {desk: {servers: 1, service: {exponential: {mean: 1s}}}}";
  private static final String SHOP =
      """
      attributes: {size: number, width: number}
      sources: {jobs: {arrivals: none}}
      stations: {press: {servers: 2, units: width, service: {exponential: {mean: 1m}, per: size}}}
      """;

  @TempDir Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private Path model(String text) throws IOException {
    return file("model.yaml", "version: 1\nname: test\n" + text);
  }

  private static void assertMean(JsonNode answer, String metric, double exact) {
    JsonNode own = answer.get("metrics").get(metric);
    assertThat(own.get("mean").asDouble())
        .as(metric)
        .isCloseTo(
            exact,
            within(
                4.5 * own.get("sd").asDouble() / Math.sqrt(answer.get("replications").asDouble())));
  }

  /** The share of an exact distribution below each quantile must be within its binomial error. */
  private static void assertQuantiles(JsonNode times, DoubleUnaryOperator cdf, int runs) {
    Map.of("q05", 0.05, "q50", 0.5, "q95", 0.95)
        .forEach(
            (key, p) ->
                assertThat(cdf.applyAsDouble(times.get(key).asDouble()))
                    .as(key)
                    .isCloseTo(p, within(4.5 * Math.sqrt(p * (1 - p) / runs))));
  }

  @Test
  void thePercentilesOfTheSingleServerQueueAreExact() throws IOException {
    JsonNode answer =
        Run.of(
                "simulate",
                model(MM1),
                "--for",
                "1d",
                "--warmup",
                "10m",
                "--replications",
                40,
                "--json",
                "--bands",
                "12h",
                "--metric",
                "desk.p95_wait",
                "--metric",
                "system.p99.5_time_in_system",
                "--metric",
                "desk.p40_wait",
                "--chance",
                "desk.p90_wait>10s")
            .json();
    assertMean(answer, "desk.p95_wait", 2 * Math.log(0.5 / 0.05));
    assertMean(answer, "system.p99.5_time_in_system", 2 * Math.log(200));
    assertMean(answer, "desk.p40_wait", 0);
    assertMean(answer, "desk.p90_wait", 2 * Math.log(5));
    assertThat(answer.at("/bands/metrics/desk.p95_wait")).hasSize(2);
    JsonNode interval =
        Run.of(
                "analyze",
                model(MM1),
                "--for",
                "1d",
                "--metric",
                "desk.p95_wait",
                "--replications",
                20,
                "--confidence",
                0.999,
                "--json")
            .json()
            .get("mean");
    assertThat(2 * Math.log(10))
        .isBetween(interval.get("low").asDouble(), interval.get("high").asDouble());
    assertThat(answer.get("chances").get("desk.p90_wait>10s").asDouble()).isZero();
  }

  @Test
  void aStoppedStationDoesNotLookLikeAShorterWait() throws IOException {
    JsonNode answer =
        Run.of("simulate", model(MM1), "--for", "1h", "--set", "stations.desk.down=1", "--json")
            .json();
    assertThat(answer.at("/differences/desk.mean_wait/mean").asDouble()).isNegative();
    assertMean(answer, "desk.longest_wait", 3598);
    assertMean(answer, "desk.waiting_age", 1800);
    assertThat(answer.at("/differences/desk.longest_wait/q05").asDouble()).isPositive();
  }

  @Test
  void aCountIsReachedAndANewArrivalWaitsAsTheoryHasIt() throws IOException {
    JsonNode answer =
        Run.of(
                "simulate",
                model(MM1),
                "--for",
                "10s",
                "--warmup",
                "5m",
                "--replications",
                2000,
                "--json",
                "--reach",
                "desk.arrivals>=500",
                "--arriving",
                "jobs")
            .json();
    assertQuantiles(
        answer.get("reach").get("desk.arrivals>=500").get("after"),
        new Gamma(500, 1000)::cdf,
        2000);
    assertQuantiles(answer.at("/arriving/leaves_after"), new Exponential(2)::cdf, 2000);
    assertThat(answer.at("/arriving/wait/q05").asDouble()).isZero();
  }

  @Test
  void eachOrderGetsItsFinishAlsoBeyondTheHorizon() throws IOException {
    Path orders =
        file(
            "orders.csv",
            """
            entity,class,arrived,due,size,width
            A,jobs,2024-01-01T01:00,2024-01-01T02:00,60,2
            B,jobs,2024-01-01T01:00:00.001,2024-01-01T04:00,60,1
            C,jobs,2024-01-09T00:00,,1,1
            """);
    JsonNode answer =
        Run.of(
                "simulate",
                model(SHOP),
                "--until",
                "00:30",
                "--orders",
                orders,
                "--replications",
                2000,
                "--json")
            .json();
    assertThat(answer.get("horizon").asInt()).isEqualTo(1800);
    assertThat(answer.at("/orders/A/on_time").asDouble())
        .isCloseTo(1 - Math.exp(-1), within(4.5 * Math.sqrt(0.25 / 2000)));
    assertQuantiles(
        answer.at("/orders/B/leaves_after"), time -> new Gamma(2, 7200).cdf(time - 3600), 2000);
    assertThat(answer.at("/orders/C/on_time").isNull()).isTrue();
    assertThat(answer.at("/orders/C/leaves_after/q50").asDouble())
        .isBetween(8 * 86_400.0, 8 * 86_400.0 + 60);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "B,2024-01-01T03:00,2024-01-01T02:00,1 | line 3: the order 'B' is due before its release",
        "B,2024-01-01T03:00,,3 | line 3: 'width' is 3, but press has only 2 servers",
        "A,2024-01-01T03:00,,1 | line 3: the order 'A' is there twice",
        "B,,,1 | line 3: 'arrived' is missing",
        "B,2024-01-01T03:00,soon,1 | line 3: due: "
      })
  void aBadOrderIsRefusedWithItsPlace(String row, String message) throws IOException {
    Run run =
        Run.of(
            "simulate",
            model(SHOP),
            "--for",
            "1h",
            "--orders",
            file("orders.csv", "entity,arrived,due,width\nA,2024-01-01T01:00,,1\n" + row));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("orders.csv, " + message);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "teams: {t: {servers: 1, serves: [a]}}, service: learn | stations.s.teams: no team serves"
            + " 'b'",
        "teams: {t: {servers: 1, serves: [c]}}, service: learn | serves[1]: 'c' is not known here",
        "teams: {t: {servers: 1}}, servers: 2, service: learn | its teams have the servers",
        "teams: {t: {servers: 1}}, preempt: resume, service: learn | cannot have 'preempt'",
        "servers: 2, units: 3, service: learn | stations.s.units: an entity would hold 3 servers",
        "servers: 2, units: kind, service: learn | declared as a number",
        "servers: 2, backfill: learn, service: learn | add units",
        "servers: 2, service: {learn: auto, by: [sise]} | did you mean 'size'",
        "servers: 2, service: {constant: 1s, by: [size]} | write learn: auto",
        "servers: 2, service: {per: size} | the duration itself is missing",
        "servers: 2, service: learn, to: {by: {kind: {x: exit}}} | 'otherwise' is missing"
      })
  void aBadModelIsRefusedWithItsPlace(String station, String message) throws IOException {
    Run run =
        Run.of(
            "check",
            model(
                "attributes: {size: number, kind: category}\n"
                    + "sources: {a: {arrivals: learn}, b: {arrivals: learn}}\n"
                    + "stations: {s: {"
                    + station
                    + "}}"));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("model.yaml, line 5").contains(message);
  }

  @Test
  void attributesThatCannotBeUsedAreCounted() throws IOException {
    Path log =
        file(
            "log.csv",
            """
            entity;arrived;started;ended;Size;width
            1;2024-01-01T01:00;2024-01-01T01:00;2024-01-01T01:05;1,500;1
            2;2024-01-01T02:00;2024-01-01T02:00;2024-01-01T02:05;large;1
            3;2024-01-01T03:00;2024-01-01T03:00;2024-01-01T03:05;;1
            4;2024-01-01T04:00;2024-01-01T04:00;2024-01-01T04:05;1;7
            """);
    Run run = Run.of("forecast", model(SHOP), log, "--json");
    assertThat(run.json().at("/inputs/jobs.attributes/values/mean of size/q50").asDouble())
        .isCloseTo(1.5, within(1e-9));
    assertThat(run.err())
        .contains("'size' is missing or not a number: 2;")
        .contains("line 5: 'width' is 7");
  }

  @Test
  void aTraceIsReplayedAndSizedAsALoopWould() throws IOException {
    RandomStream random = RandomStream.of(1);
    List<double[]> requests = new ArrayList<>();
    StringBuilder table = new StringBuilder("timestamp,size\n");
    for (double time = 0; time < 1000; time += 1 + random.below(3)) {
      requests.add(new double[] {time, 1 + random.below(20)});
      table
          .append(1_700_000_000 + (long) time)
          .append(',')
          .append(requests.get(requests.size() - 1)[1])
          .append('\n');
    }
    Path model =
        model(
            """
            attributes: {size: number}
            sources: {jobs: {arrivals: learn}}
            stations: {gpu: {servers: 6, service: {constant: 1s, per: size}}}
            """);
    Path trace = file("trace.csv", table.toString());
    assertThat(
            Run.of(
                    "simulate",
                    model,
                    "--trace",
                    trace,
                    "--for",
                    "20m",
                    "--metric",
                    "gpu.p99_wait",
                    "--json")
                .json()
                .at("/metrics/gpu.p99_wait/mean")
                .asDouble())
        .isCloseTo(RequestsIT.p99Wait(requests, 6), within(1e-6));
    assertThat(
            Run.of(
                    "optimize",
                    model,
                    "--trace",
                    trace,
                    "--for",
                    "20m",
                    "--target",
                    "gpu.p99_wait<=2s",
                    "--replications",
                    20,
                    "--json")
                .json()
                .at("/plan/stations.gpu.servers/0")
                .asInt())
        .isEqualTo(RequestsIT.fewest(requests, 2));
    assertThat(Run.of("forecast", model, trace).err()).contains("events: {logged: arrivals}");
  }

  @Test
  void aBacktestScoresPercentilesAgainstTheLog() throws IOException {
    Path model =
        model(
            "sources: {jobs: {arrivals: {constant: 1m}, batch: 3}}\n"
                + "stations: {desk: {servers: 1, service: {constant: 10s}}}");
    Path log = folder.resolve("log.csv");
    assertThat(Run.of("simulate", model, "--for", "12h", "--log", log).exit()).isZero();
    JsonNode scores =
        Run.of(
                "backtest",
                model,
                log,
                "--replications",
                4,
                "--json",
                "--metric",
                "desk.p50_wait",
                "--metric",
                "desk.longest_wait",
                "--metric",
                "system.p90_time_in_system")
            .json()
            .get("metrics");
    for (String metric :
        List.of("desk.p50_wait", "desk.longest_wait", "system.p90_time_in_system")) {
      assertThat(scores.get(metric).at("/gemel/crps").asDouble(1))
          .as(metric)
          .isCloseTo(0, within(1e-6));
    }
  }

  @Test
  void teamsAreChangedAndPlannedOneByOne() throws IOException {
    Path model = Run.example("support.yaml");
    JsonNode more =
        Run.of(
                "simulate",
                model,
                "--for",
                "8h",
                "--set",
                "stations.agents.teams.sales.servers=+2@1h",
                "--set",
                "sources.owners.arrivals.factor=2@4h..2h",
                "--json")
            .json();
    assertThat(more.at("/differences/agents.buyers.mean_wait/mean").asDouble())
        .isLessThan(-4 * more.at("/differences/agents.buyers.mean_wait/se").asDouble());
    assertThat(more.at("/differences/agents.owners.arrivals/mean").asDouble()).isGreaterThan(35);
    JsonNode plan =
        Run.of(
                "optimize",
                model,
                "--for",
                "2h",
                "--target",
                "agents.p90_wait<=30s",
                "--replications",
                40,
                "--json")
            .json();
    assertThat(plan.get("met").asBoolean()).isTrue();
    assertThat(plan.get("plan").get("stations.agents.teams.mixed.servers")).hasSize(2);
  }
}
