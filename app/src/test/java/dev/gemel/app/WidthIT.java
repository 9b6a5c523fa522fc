package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Models with many stations and classes, and states with many entities. */
@Timeout(600)
class WidthIT {
  @TempDir Path folder;

  private Path model(String name, int stations, int classes) throws IOException {
    StringBuilder text =
        new StringBuilder(
            "version: 1\nname: " + name + "\nforecasts: {every: 1h, replications: 20}\nsources:\n");
    IntStream.range(0, classes)
        .forEach(i -> text.append("  c%d: {arrivals: learn, to: learn}\n".formatted(i)));
    text.append("stations:\n");
    IntStream.range(0, stations)
        .forEach(
            i ->
                text.append(
                    "  s%d: {servers: 2, service: {exponential: {mean: 1m}}, to: learn}\n"
                        .formatted(i)));
    return Files.writeString(folder.resolve(name + ".yaml"), text);
  }

  /** An entity a minute, each with visits to two neighbours. */
  private Path log(int entities, int stations, int classes) throws IOException {
    StringBuilder text = new StringBuilder("entity,station,class,arrived,started,ended\n");
    for (int i = 0; i < 2 * entities; i++) {
      long start = 1_700_000_000L + 30L * i;
      text.append(
          "e%d,s%d,c%d,%d,%d,%d\n"
              .formatted(
                  i / 2, (i / 2 + i % 2) % stations, i / 2 % classes, start, start, start + 30));
    }
    return Files.writeString(folder.resolve("log.csv"), text);
  }

  @Test
  void aVeryWideForecastIsCompactAndSaysSo() throws IOException {
    JsonNode forecast =
        Run.of("forecast", model("vast", 300, 20), log(50, 300, 20), "--replications", 8, "--json")
            .json();
    assertThat(forecast.get("compact").asBoolean()).isTrue();
    assertThat(forecast.get("warnings").toString()).contains("compact form");
    assertThat(forecast.at("/inputs/s7.to/shares").fieldNames())
        .toIterable()
        .contains("s8")
        .hasSizeLessThan(30);
  }

  @Test
  void aWideForecastIsPublishedAndAHugeRequestIsRefused() throws Exception {
    Path crowd =
        Files.writeString(
            folder.resolve("crowd.yaml"),
            "{version: 1, name: crowd, forecasts: none, sources: {calls: {arrivals: {rate: 1/h}}},"
                + " stations: {desk: {servers: 1, service: {constant: 1m}}}}");
    try (Served served = SharedKafka.serve(folder, model("wide", 30, 20), crowd)) {
      Run.of(
              "replay",
              log(150, 30, 20),
              "--kafka",
              served.kafka,
              "--topic",
              "wide.events",
              "--json")
          .json();
      JsonNode published = new Topics(served.kafka).await("wide.forecasts").get(0).value();
      assertThat(published.has("error")).isFalse();
      assertThat(published.get("metrics").fieldNames())
          .toIterable()
          .contains("s29.arrivals")
          .doesNotContain("s29.c0.arrivals");
      assertThat(
              served
                  .call("/api/twins/wide/forecast", "{\"replications\": 4}")
                  .get("metrics")
                  .has("s29.c0.arrivals"))
          .as("the full form on request")
          .isTrue();

      served.send(
          "/api/twins/crowd/events",
          IntStream.range(0, 100_000)
              .mapToObj(
                  "{\"time\": 1700000000, \"type\": \"arrive\", \"entity\": \"e%d\"}"::formatted)
              .collect(Collectors.joining("\n")));
      served.awaitAccepted("crowd", 100_000);
      assertThat(
              served
                  .send(
                      "/api/twins/crowd/forecast",
                      "{\"horizon\": \"1s\", \"replications\": 100000}")
                  .statusCode())
          .isEqualTo(400);
    }
  }
}
