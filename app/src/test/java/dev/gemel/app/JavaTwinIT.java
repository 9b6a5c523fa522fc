package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.twin.event.Event;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(600)
class JavaTwinIT {
  @TempDir Path folder;

  private static String lines(List<Event> events) {
    return events.stream()
        .map(event -> EventJson.write(event, false))
        .collect(Collectors.joining("\n"));
  }

  @Test
  void theFurnaceFollowsItsCoefficientThroughAKillAndBesideABrokenModel() throws Exception {
    Path source = Run.example("java/FurnaceTwin.java");
    Path jar =
        SoakingPit.jar(
            source,
"""
name: pit
forecasts: {every: 2h, horizon: 12h}
alerts: {slow: {when: time_to_ready > 1m}}
""",
            folder);
    Path broken =
        SoakingPit.jar(
            Files.writeString(
                folder.resolve("Broken.java"),
                Files.readString(source)
                    .replace("FurnaceTwin", "Broken")
                    .replace("s.random().normal(400, 60)", "List.<Double>of().get(0)")),
            "version: 1\n",
            folder);
    SoakingPit pit = new SoakingPit(12, 0.004, 3);
    int half = pit.events.size() / 2;
    try (Served first = SharedKafka.serve(folder.resolve("data"), jar, broken)) {
      first.call("/api/twins/broken/events", lines(pit.events.subList(0, 30)));
      first.call("/api/twins/pit/events", lines(pit.events.subList(0, half)));
      first.awaitAccepted("pit", half);
      assertThat(
              first
                  .await("/api/twins/broken", twin -> twin.path("alerts").size() > 0)
                  .at("/alerts/0/message")
                  .asText())
          .contains("IndexOutOfBoundsException", "Broken.java");
      assertThat(first.call("/api/twins/broken/forecast", "{}").path("error").asText())
          .contains("the twin stopped");
      first.kill();
    }
    try (Served second = SharedKafka.serve(folder.resolve("data"), jar, broken)) {
      second.call("/api/twins/pit/events", lines(pit.events.subList(half, pit.events.size())));
      second.awaitAccepted("pit", pit.events.size());
      JsonNode live = second.call("/api/twins/pit/forecast", "{\"horizon\": \"12h\"}");
      JsonNode unbroken =
          Run.of(
                  "forecast",
                  jar,
                  Sensed.write(folder.resolve("pit.jsonl"), pit.events),
                  "--horizon",
                  "12h",
                  "--json")
              .json();
      JsonNode heating = live.at("/inputs/state/values/heating");

      assertThat(live.path("inputs")).isEqualTo(unbroken.path("inputs"));
      assertThat(heating.path("mean").asDouble())
          .isCloseTo(pit.heating.lastEntry().getValue(), within(3 * heating.path("sd").asDouble()));
      assertThat(Math.abs(pit.heating.firstEntry().getValue() - heating.path("mean").asDouble()))
          .isGreaterThan(3 * heating.path("sd").asDouble());
      second.await(
          "/api/twins/pit/history",
          past ->
              past.at("/posteriors/state: heating").size() > 0
                  && past.path("alerts").toString().contains("slow"));
    }
  }
}
