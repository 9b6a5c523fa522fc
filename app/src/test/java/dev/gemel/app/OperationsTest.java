package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.des.random.RandomStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Whole operations through the commands: templates, further answers, and a model from its own log.
 */
class OperationsTest {
  @TempDir Path folder;

  private Path model(String name, String body) throws IOException {
    return Files.writeString(folder.resolve(name + ".yaml"), "version: 1\nname: m\n" + body);
  }

  private Path log(Path truth, String length, int seed) throws IOException {
    Path log = folder.resolve("log.csv");
    Run.of("simulate", truth, "--for", length, "--log", log, "--seed", seed, "--json").json();
    return log;
  }

  private static void assertNear(JsonNode json, String input, double truth) {
    JsonNode posterior = json.at("/inputs/" + input);
    assertThat(posterior.get("sd").asDouble()).as(input + " is learned").isLessThan(0.3 * truth);
    assertThat(posterior.get("mean").asDouble())
        .as(input)
        .isCloseTo(truth, within(4 * posterior.get("sd").asDouble()));
  }

  @Test
  void everyTemplateRunsAndItsOwnLogNeedsNoCorrection() throws IOException {
    for (String template :
        NewCommand.TEMPLATES.subList(0, NewCommand.TEMPLATES.indexOf(NewCommand.JAVA))) {
      Path model =
          Path.of(
              Run.of("new", template, folder.resolve(template), "--json")
                  .json()
                  .get("model")
                  .asText());
      assertThat(Run.of("new", template, folder.resolve(template)).exit()).isEqualTo(2);
      JsonNode forecast =
          Run.of(
                  "forecast",
                  model,
                  log(model, "3d", 1),
                  "--at",
                  "2024-01-03T11:00",
                  "--horizon",
                  "6h",
                  "--replications",
                  40,
                  "--json")
              .json();
      assertThat(forecast.get("warnings")).as(template).isEmpty();
      assertThat(forecast.at("/metrics/system.throughput/mean").asDouble())
          .as(template)
          .isPositive();
    }
  }

  @Test
  void lawsJobShopHasItsUtilisations() throws IOException {
    JsonNode metrics =
        Run.of(
                "simulate",
                Run.example("job-shop.yaml"),
                "--for",
                "1000d",
                "--warmup",
                "500d",
                "--replications",
                20,
                "--json")
            .json()
            .get("metrics");
    double[] known = {0.960, 0.990, 0.725, 0.973, 0.800};
    for (int i = 0; i < known.length; i++) {
      JsonNode busy = metrics.get("group" + (i + 1) + ".utilization");
      assertThat(busy.get("mean").asDouble())
          .isCloseTo(known[i], within(0.0005 + 4.5 * busy.get("sd").asDouble() / Math.sqrt(20)));
    }
    double little =
        metrics.at("/system.throughput/mean").asDouble()
            / 86_400_000
            * metrics.at("/system.time_in_system/mean").asDouble();
    assertThat(metrics.at("/system.work_in_progress/mean").asDouble())
        .isCloseTo(little, withinPercentage(1));
  }

  @Test
  void aChangePartWayIsPairedAndLeavesTheTimeBeforeItAlone() throws IOException {
    Object[] common = {
      "simulate",
      Run.example("queue.yaml"),
      "--start",
      "2024-01-01T12:00",
      "--for",
      "4h",
      "--bands",
      "1h",
      "--replications",
      400,
      "--json"
    };
    Function<String, Run> with =
        setting ->
            Run.of(
                Stream.concat(
                        Stream.of(common),
                        Stream.of("--set", setting, "--chance", "desk.mean_wait>5m", "--draws"))
                    .toArray());
    JsonNode base = Run.of(common).json();
    JsonNode more = with.apply("stations.desk.servers=+2@14:00").json();
    assertThat(more.at("/bands/metrics/desk.mean_queue/1/mean").asDouble())
        .isCloseTo(base.at("/bands/metrics/desk.mean_queue/1/mean").asDouble(), within(1e-12));
    assertThat(more.at("/differences/desk.arrivals/sd").asDouble()).isZero();
    assertThat(more.at("/differences/desk.mean_wait/mean").asDouble())
        .isLessThan(-8 * more.at("/differences/desk.mean_wait/se").asDouble());
    assertThat(more.at("/chances/desk.mean_wait>5m").asDouble())
        .isEqualTo(
            more.at("/metrics/desk.mean_wait/draws")
                    .valueStream()
                    .filter(wait -> wait.asDouble() > 300)
                    .count()
                / 400.0,
            within(1e-9));
    JsonNode completed =
        with.apply("stations.desk.down=2@13:00..1h").json().at("/bands/metrics/desk.completed");
    assertThat(completed.at("/1/mean").asDouble()).isZero();
    assertThat(completed.at("/2/mean").asDouble()).isGreaterThan(20);
    assertThat(with.apply("stations.desk.order=last_come@1h").err()).contains("part-way");
  }

  @Test
  void anEntityFinishesWhenThoseAheadOfItAndItsWayAllow() throws IOException {
    Path model =
        model(
            "line",
            """
            sources: {c: {arrivals: {rate: 0}, to: a}}
            stations:
              a: {servers: {weekly: {mon-fri: {"08:00": 1, "17:00": 0}}, holidays: [2024-01-08]}, in_hand: resume, service: {constant: 1h}, transport: {constant: 10m}, to: b}
              b: {servers: 1, service: {constant: 5m}}
            """);
    Path log =
        Files.writeString(
            folder.resolve("log.csv"),
"""
entity,station,arrived,started,ended
x,a,2024-01-05T16:40,2024-01-05T16:40,
y,a,2024-01-05T16:50,,
z,a,2024-01-05T15:40,2024-01-05T15:40,2024-01-05T16:40
""");
    BiFunction<String, String, Run> ask =
        (at, entity) ->
            Run.of(
                "forecast",
                model,
                log,
                "--at",
                at,
                "--horizon",
                "5d",
                "--entity",
                entity,
                "--replications",
                4,
                "--json");
    // From Saturday morning, over the Monday holiday: the 40 minutes left of x, then y.
    assertThat(ask.apply("2024-01-06T08:00", "y").json().at("/entity/leaves_after/q50").asDouble())
        .isEqualTo(3 * 86_400 + (40 + 60 + 15) * 60);
    assertThat(ask.apply("2024-01-05T16:44", "z").json().at("/entity/leaves_after/q95").asDouble())
        .isEqualTo(11 * 60);
    assertThat(ask.apply("2024-01-05T16:44", "w").err()).contains("is not in the system");
  }

  @Test
  void eachKindOfInputIsLearnedAndASparseClassIsPooled() throws IOException {
    String text =
        """
        sources:
          big: {arrivals: {rate: 3/h}, batch: %s, to: a}
          small: {arrivals: {rate: 5/h}, priority: 1, to: a}
          rare: {arrivals: {rate: 2/d}, to: a}
        stations:
          a: {servers: 1, preempt: resume, service: %s, transport: %s, to: %s%s}
          b: {servers: 1, setup: %s, service: {constant: 3m}, balk: %s, to: c}
          c: {servers: 1, service: {constant: 5m}, wrap_up: %s}
        """;
    Path log =
        log(
            model(
                "truth",
                text.formatted(
                    "{discrete_uniform: {min: 1, max: 3}}",
                    "{gamma: {shape: 3, mean: 2m}}",
                    "{uniform: {min: 1m, max: 3m}}",
                    "{b: 0.9, exit: 0.1}",
                    ", classes: {big: {service: {gamma: {shape: 3, mean: 6m}}, to: {b: 0.2, exit:"
                        + " 0.8}}}",
                    "{exponential: {mean: 1m}}",
                    "0.3",
                    "{gamma: {shape: 2, mean: 90s}}")),
            "4d",
            1);
    String still = "{learn: auto, drift: none}";
    JsonNode json =
        Run.of(
                "forecast",
                model(
                    "twin", text.formatted(still, still, still, still, "", still, "learn", still)),
                log,
                "--replications",
                8,
                "--json")
            .json();
    assertNear(json, "big.batch/mean", 2);
    assertNear(json, "a.big.service/mean", 360);
    assertNear(json, "a.small.service/mean", 120);
    assertNear(json, "a.rare.service/mean", 120);
    assertNear(json, "a.transport/mean", 120);
    assertNear(json, "a.big.to/shares/b", 0.2);
    assertNear(json, "a.small.to/shares/b", 0.9);
    assertNear(json, "b.setup/mean", 60);
    assertNear(json, "c.wrap_up/mean", 90);
  }

  @Test
  void breakdownsAreLearnedFromTheirEvents() throws IOException {
    RandomStream random = RandomStream.of(1);
    StringBuilder log = new StringBuilder("time,type,server\n");
    for (String server : List.of("m1", "m2")) {
      for (double time = 1.7e9 + 7200 * random.exponential();
          time < 1.7e9 + 6e5;
          time += 7200 * random.exponential()) {
        log.append((long) time).append(",fail,").append(server).append('\n');
        time += 200 * random.gamma(3);
        log.append((long) time).append(",repair,").append(server).append('\n');
      }
    }
    Path model =
        model(
            "m",
            "sources: {c: {arrivals: {rate: 1/h}}}\n"
                + "stations: {a: {servers: 2, service: {constant: 1m}, breakdowns: {up: learn,"
                + " repair: learn}}}");
    JsonNode json =
        Run.of(
                "forecast",
                model,
                Files.writeString(folder.resolve("log.csv"), log),
                "--replications",
                8,
                "--json")
            .json();
    assertNear(json, "a.breakdowns.up/mean", 7200);
    assertNear(json, "a.breakdowns.repair/mean", 600);
  }

  @Test
  @Tag("long")
  void initRecoversTheStructureThatMadeALog() throws IOException {
    Path log =
        log(
            model(
                "truth",
                """
                pools: {crew: 2}
                sources:
                  usual: {arrivals: {rate: 10/h}, to: desk}
                  urgent: {arrivals: {rate: 3/h}, priority: 1, to: desk}
                stations:
                  desk: {servers: 3, service: {gamma: {shape: 2, mean: 12m}}, patience: {exponential: {mean: 1h}}, to: {drill: 0.4, lathe: 0.4, exit: 0.2}}
                  drill: {servers: 2, needs: crew, service: {exponential: {mean: 10m}}, transport: {constant: 2m}, to: pack}
                  lathe: {servers: 2, needs: crew, service: {exponential: {mean: 10m}}, to: pack}
                  pack: {servers: {weekly: {mon-sat: {"06:00": 2, "18:00": 0}}}, service: {uniform: {min: 2m, max: 6m}}}
                """),
            "21d",
            1);
    String drafted = Run.of("init", log).out();
    assertThat(drafted.replaceAll(" +#.*", ""))
        .contains(
            "workers: 2",
            "urgent:\n    arrivals: learn\n    priority: 1\n    to: desk",
            "usual:\n    arrivals: learn\n    to: desk",
            "desk:\n    servers: 3\n    service: learn\n    patience: learn\n",
"""
drill:
    servers: 2
    needs: workers
    service: learn
    transport: learn
    to: pack\
""",
            "lathe:\n    servers: 2\n    needs: workers\n    service: learn\n    to: pack",
"""
pack:
    servers: {weekly: {mon-sat: {"06:00": 2, "18:00": 0}}}
    service: learn
""");
    assertThat(Run.of("check", Files.writeString(folder.resolve("drafted.yaml"), drafted)).exit())
        .isZero();
  }

  @Test
  @Tag("long")
  void afterInitTheTrueParametersLieInTheirIntervalsAtTheNominalRate() throws IOException {
    Map<String, Double> truths =
        Map.of(
            "c.arrivals/mean",
            300.0,
            "a.service/mean",
            400.0,
            "b.service/mean",
            200.0,
            "a.to/shares/b",
            0.7);
    Path truth =
        model(
            "truth",
            "sources: {c: {arrivals: {rate: 12/h}, to: a}}\n"
                + "stations: {a: {servers: 2, service: {gamma: {shape: 2, mean: 400s}}, to: {b:"
                + " 0.7, exit: 0.3}}, b: {servers: 1, service: {lognormal: {mean: 200s, sd:"
                + " 100s}}}}");
    int worlds = 10 * Integer.getInteger("gemel.effort", 1);
    int covered = 0;
    for (int seed = 0; seed < worlds; seed++) {
      Path log = log(truth, "10h", seed);
      JsonNode inputs =
          Run.of(
                  "forecast",
                  Files.writeString(folder.resolve("drafted.yaml"), Run.of("init", log).out()),
                  log,
                  "--replications",
                  2,
                  "--json")
              .json()
              .get("inputs");
      covered +=
          (int)
              truths.entrySet().stream()
                  .filter(
                      each ->
                          inputs.at("/" + each.getKey() + "/q05").asDouble() <= each.getValue()
                              && each.getValue()
                                  <= inputs.at("/" + each.getKey() + "/q95").asDouble())
                  .count();
    }

    assertThat(covered / (4.0 * worlds))
        .isCloseTo(0.9, within(3.5 * Math.sqrt(0.09 / (4 * worlds))));
  }
}
