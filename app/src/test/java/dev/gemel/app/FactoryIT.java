package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.table.Conventions;
import dev.gemel.connectors.log.Log;
import dev.gemel.connectors.log.LogLayout;
import dev.gemel.connectors.log.LogReader;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.event.Event;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real logs, from the raw file to scored forecasts with no editing. */
class FactoryIT {
  @TempDir Path folder;

  private static Path data(String file) {
    String root = System.getProperty("gemel.data", "");
    if (root.isEmpty()) {
      System.err.println(
          "Skipped a test on " + file + ": the property gemel.data names no folder.");
    }
    assumeTrue(!root.isEmpty());
    return Path.of(root, file);
  }

  @ParameterizedTest
  @CsvSource({
    "trier.csv, 15, 2021-07-01T14:00, 30m",
    "production.xes.gz, 24, 2012-02-01T00:00, 1d"
  })
  void aDraftedModelForecastsItsLog(String file, int stations, String at, String horizon)
      throws IOException {
    Path log = data("factory/" + file);
    Path model = Files.writeString(folder.resolve("model.yaml"), Run.of("init", log).out());
    JsonNode forecast =
        Run.of(
                "forecast",
                model,
                log,
                "--at",
                at,
                "--horizon",
                horizon,
                "--replications",
                200,
                "--json")
            .json();
    assertThat(forecast.get("state")).hasSize(stations);
    assertThat(forecast.at("/metrics/system.throughput/mean").asDouble()).isPositive();
    assertThat(forecast.get("warnings").toString())
        .doesNotContain("no source or recent station", "without the event before");
  }

  @Test
  void theSwitchsOwnExportAgreesWithTheCleanLog() {
    LogLayout layout =
        ModelFile.layout(
            """
            arrived: q_start
            started: ser_start
            ended: ser_exit
            abandoned: q_exit
            missing: "0:00:00"
            values: {outcome: {HANG: abandoned, AGENT: served}}
            skip: [{outcome: PHANTOM}, {outcome: AGENT, server: NO_SERVER}, {outcome: AGENT, ser_start: "0:00:00"}]
            """,
            "layout");
    Log exported =
        LogReader.read(
            List.of(data("bank/as-exported.txt")),
            ZoneOffset.UTC,
            layout,
            Conventions.UNSTATED,
            warning -> {});
    List<Event> clean =
        LogReader.read(List.of(data("bank/february.csv")), ZoneOffset.UTC, warning -> {}).events();
    Set<String> early =
        clean.stream()
            .filter(event -> event.time() < Event.micros(Instant.parse("1999-02-04T00:00:00Z")))
            .map(Event::entity)
            .collect(Collectors.toSet());
    assertThat(exported.reasons()).isEmpty();
    assertThat(visits(exported.events().stream()))
        .hasSize(4751)
        .isEqualTo(visits(clean.stream().filter(event -> early.contains(event.entity()))));
  }

  private static List<String> visits(Stream<Event> events) {
    return events
        .collect(
            Collectors.groupingBy(
                Event::entity,
                Collectors.mapping(
                    event -> event.type() + " " + event.time(), Collectors.joining(" "))))
        .values()
        .stream()
        .sorted()
        .toList();
  }
}
