package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The release's routes, published records and metrics, and the JSON of commands that use Kafka. */
@Timeout(900)
class ReleasedServeIT {
  private static final String TWIN = "/api/twins/desk";
  private static final Instant END_OF_LOG = Instant.parse("2024-01-03T00:00:00Z");

  /** The rule always fires, so that there is an alert to look at. */
  private static final String SERVING =
      """
      forecasts: {every: 1h, horizon: 1h, replications: 200}
      alerts: {busy: {when: agents.arrivals > 0}}
      """;

  /** The bodies have every key that the release takes, since an unknown one is refused. */
  private static final String FORECAST =
      """
      {"horizon": "1h", "replications": 200, "seed": 2, "at": "2024-01-03T06:00:00Z", "draws": true,
       "set": {"stations.agents.servers": "+2"}, "chance": ["agents.mean_wait>2m"], "bands": "30m",
       "entity": "last", "wait": true}
      """;

  private static final String OPTIMIZE =
      """
      {"target": "agents.service_level>=0.8", "vary": "stations.agents.servers=1..60", "confidence": 0.6,
       "period": "30m", "horizon": "1h", "replications": 40, "seed": 2, "at": "2024-01-03T06:00:00Z",
       "set": "stations.agents.service_level=20s", "wait": true}
      """;

  private static final Pattern SAMPLE = Pattern.compile("(?m)^(gemel_\\w+)(\\S*)");
  private static final Pattern LABEL = Pattern.compile("(\\w+)=\"");

  @TempDir Path folder;

  private final Contract contract = new Contract();

  @Test
  void everyRouteTopicAndKeyIsKept() throws Exception {
    Path model =
        Files.writeString(
            folder.resolve("desk.yaml"), Files.readString(Release.example("desk.yaml")) + SERVING);
    try (Served served = new Served(model, folder.resolve("data"))) {
      contract.offerJson("gemel serve", served.announcement);
      feed(served);
      describeRoutes(served);
      describeMetrics(served);
      describeTopics(served);
      describeCommand("worker", "--kafka", served.kafka, "--threads=1", "--json");
    }
    describeCommand("demo", "--for=1s", "--port=0", "--json");
    contract.assertKeeps("serve.txt");
  }

  /** Gives the twin a history, a change, a rejection and a scored forecast. */
  private void feed(Served served) throws Exception {
    Path log = Release.logWithAChange(folder);
    JsonNode replayed =
        Run.of("replay", log, "--kafka", served.kafka, "--topic=desk.events", "--json").json();
    contract.offerJson("gemel replay", replayed);
    served.awaitAccepted("desk", replayed.get("sent").asLong());
    // Forecasts are left out in a backlog, but one is made at its end. The next hours score it.
    served.await(TWIN + "/history", history -> isFromLastHours(history.path("posteriors")));
    List<String> lines = new ArrayList<>(List.of("not an event"));
    for (int minute = 0; minute < 350; minute += 10) {
      lines.add(event(minute, "arrive", "call" + minute));
      lines.add(event(minute, "start", "call" + minute));
      lines.add(event(minute + 9, "end", "call" + minute));
    }
    lines.add(event(355, "arrive", "last"));
    lines.add(event(355, "start", "last"));
    describe(served, TWIN + "/events", String.join("\n", lines));
    served.await(TWIN + "/history", history -> !history.path("scores").isEmpty());
    served.await("/health", health -> health.path("status").asText().equals("ready"));
  }

  private static boolean isFromLastHours(JsonNode posteriors) {
    return posteriors.findValuesAsText("at").stream()
        .anyMatch(at -> Instant.parse(at).isAfter(END_OF_LOG.minus(Duration.ofHours(3))));
  }

  private static String event(int minute, String type, String entity) {
    return "{\"time\": \"%s\", \"type\": \"%s\", \"entity\": \"%s\"}"
        .formatted(END_OF_LOG.plus(Duration.ofMinutes(minute)), type, entity);
  }

  private void describeRoutes(Served served) throws Exception {
    for (String path : List.of("/api/twins", TWIN, TWIN + "/history", "/health", "/health/live")) {
      describe(served, path, null);
    }
    describe(served, TWIN + "/forecast", FORECAST);
    describe(served, TWIN + "/optimize", OPTIMIZE);
    describe(served, TWIN + "/forecast", "{\"horizon\": \"soon\"}");
    describe(served, "/api/twins/unknown", null);
    for (String path : List.of("/", "/metrics", "/openapi.json")) {
      HttpResponse<String> response = served.send(path, null);
      contract.offer(
          "GET " + path + " " + response.statusCode(),
          response.headers().firstValue("Content-Type").orElse("").replaceAll(";.*", ""));
    }
    served
        .call("/openapi.json", null)
        .path("paths")
        .forEachEntry(
            (path, methods) ->
                methods.forEachEntry(
                    (method, operation) ->
                        contract.offer("GET /openapi.json 200", method + " " + path)));
  }

  private void describe(Served served, String path, String body) throws Exception {
    HttpResponse<String> response = served.send(path, body);
    contract.offerJson(
        (body == null ? "GET " : "POST ") + path + " " + response.statusCode(),
        new ObjectMapper().readTree(response.body()));
  }

  private void describeMetrics(Served served) throws Exception {
    SAMPLE
        .matcher(served.send("/metrics", null).body())
        .results()
        .forEach(
            sample -> {
              contract.offer("GET /metrics 200", sample.group(1));
              LABEL
                  .matcher(sample.group(2))
                  .results()
                  .map(label -> sample.group(1) + " by " + label.group(1))
                  .forEach(fact -> contract.offer("GET /metrics 200", fact));
            });
  }

  private void describeTopics(Served served) throws Exception {
    Topics topics = new Topics(served.kafka);
    for (String kind : List.of("forecasts", "posteriors", "scores", "alerts", "rejected")) {
      String topic = "desk." + kind;
      for (Topics.Published record : topics.await(topic)) {
        contract.offer("topic " + topic, "key " + record.key());
        contract.offerJson("topic " + topic, record.value());
      }
    }
  }

  /** A command that prints one line of JSON and then runs on. */
  private void describeCommand(Object... words) throws IOException {
    Process process = Served.start(words);
    try {
      String line = process.inputReader(StandardCharsets.UTF_8).readLine();
      assertThat(line).as("the output of " + words[0]).isNotNull();
      contract.offerJson("gemel " + words[0], new ObjectMapper().readTree(line));
    } finally {
      process.destroy();
      process.onExit().join();
    }
  }
}
