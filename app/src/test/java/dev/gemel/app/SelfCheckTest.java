package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Locale;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What {@code init}, {@code forecast} and {@code backtest} make of a model's errors, on simulated
 * logs.
 */
class SelfCheckTest {
  private static final String MODEL =
      """
      version: 1
      name: desk
      sources:
        calls: {arrivals: %s, to: agents}
      stations:
        agents: {%s}
      """;
  private static final String SERVICE = "servers: 4, service: {exponential: {mean: 3m}}";

  @TempDir Path folder;

  private Path model(String arrivals, String station) throws IOException {
    return Files.writeString(
        Files.createTempFile(folder, "model", ".yaml"), MODEL.formatted(arrivals, station));
  }

  private Path log(Path plant, String length) throws IOException {
    Path log = folder.resolve("log.csv");
    Run.of("simulate", plant, "--for", length, "--replications", 1, "--log", log, "--json").json();
    return log;
  }

  @Test
  void aWrongModelIsCorrectedWithAWarningUnlessThatIsSwitchedOff() throws IOException {
    Path log = log(model("{rate: 60/h}", SERVICE), "8d");
    Path wrong = model("{rate: 30/h}", SERVICE);
    JsonNode corrected = Run.of("forecast", wrong, log, "--json").json();
    JsonNode plain = Run.of("forecast", wrong, log, "--json", "--no-correction").json();

    JsonNode arrivals = corrected.at("/metrics/agents.arrivals");
    // The pooled rivals rest on 20 hours or so.
    assertThat(arrivals.get("mean").asDouble()).isCloseTo(60, within(4.5 * Math.sqrt(60.0 / 20)));
    assertThat(arrivals.at("/uncorrected/mean"))
        .isEqualTo(plain.at("/metrics/agents.arrivals/mean"));
    assertThat(
            Stream.of("aleatory", "epistemic", "model_error")
                .mapToDouble(part -> arrivals.get(part + "_variance").asDouble())
                .sum())
        .isCloseTo(Math.pow(arrivals.get("sd").asDouble(), 2), withinPercentage(1));
    assertThat(corrected.at("/warnings/0").asText())
        .contains("the model was far off", "agents.arrivals");
    assertThat(plain.get("warnings")).isEmpty();
    assertThat(Run.of("forecast", wrong, log).out()).contains("model error", "uncorrected mean");
  }

  @Test
  void theReportNamesWhatNotToTrustAndTheInputThatIsWrong() throws IOException {
    Path log = log(model("{rate: 60/h}", SERVICE), "8d");
    Path page = folder.resolve("page.html");
    JsonNode report =
        Run.of(
                "backtest",
                model("{rate: 30/h}", SERVICE),
                log,
                "--from",
                "2024-01-06",
                "--replications",
                100,
                "--no-correction",
                "--report",
                page,
                "--json")
            .json();
    JsonNode knowing = report.at("/crps_knowing/agents.arrivals");
    assertThat(knowing.get("arrivals").asDouble()).isZero();
    assertThat(knowing.get("durations")).isEqualTo(knowing.get("nothing"));
    assertThat(report.at("/crps_by_lead/system.work_in_progress")).hasSize(4);
    assertThat(Files.readString(page))
        .containsPattern("Do not trust the 90% intervals of agents.arrivals \\(held \\d+%\\)")
        .containsPattern("Knowing the arrivals would remove \\d+% of the error in agents.completed")
        .contains("<svg");
  }

  @Test
  @Tag("long")
  void initKeepsAClockThatForecastsBetter() throws IOException {
    Path log =
        log(
            model(
                "{rate: 6/h}",
                "servers: unlimited, service: {exponential: {mean: 4h}, hours: {daily: {\"08:00\":"
                    + " 1, \"16:00\": 0}}}"),
            "21d");
    assertThat(Run.of("init", log).out())
        .containsPattern("kept, for \\d+% less error: service by the clock")
        .contains("hours: learn");
  }

  @Test
  void initSaysWhenItsModelDoesNotReproduceTheWaits() throws IOException {
    // Each waits ten minutes for no reason that a queue could have, and some are served at once.
    StringBuilder rows = new StringBuilder("entity,arrived,started,ended\n");
    Random random = new Random(1);
    double time = 1_704_067_200;
    for (int i = 0; i < 3000; i++) {
      time -= 120 * Math.log(random.nextDouble());
      double start = time + (random.nextBoolean() ? 600 : 0);
      rows.append(
          String.format(
              Locale.ROOT,
              "%d,%.0f,%.0f,%.0f%n",
              i,
              time,
              start,
              start + 1 - 30 * Math.log(random.nextDouble())));
    }
    Run init = Run.of("init", Files.writeString(folder.resolve("log.csv"), rows));
    assertThat(init.out()).contains("# WARNING: this model does not reproduce the log's waits");
    assertThat(init.err()).contains("does not reproduce");
  }

  @Test
  void aGivenHolidayWidensItsDayAlone() throws IOException {
    Path log = log(model("{rate: 60/h}", SERVICE), "2d");
    Path model = model("learn", SERVICE);
    Files.writeString(model, "holidays: [2024-01-04]\n", StandardOpenOption.APPEND);
    JsonNode days =
        Run.of(
                "forecast",
                model,
                log,
                "--at",
                "2024-01-03",
                "--horizon",
                "2d",
                "--bands",
                "1d",
                "--replications",
                200,
                "--json")
            .json()
            .at("/bands/metrics/agents.arrivals");
    assertThat(days.at("/0/q05").asDouble()).isGreaterThan(1440 / 2);
    assertThat(days.at("/1/q05").asDouble()).isLessThan(1440 / 4);
  }
}
