package dev.gemel.connectors.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.gemel.connectors.json.Asked;
import dev.gemel.connectors.json.ResultJson;
import dev.gemel.connectors.kafka.EmbeddedKafka;
import dev.gemel.connectors.kafka.Sender;
import dev.gemel.connectors.kafka.Topic;
import dev.gemel.connectors.live.LiveTwin;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.connectors.model.Setting;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Questions;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real broker and a real HTTP server, on loopback. */
class LiveTwinTest {
  private static final ModelFile DESK =
      ModelFile.parse(
          "{version: 1, name: desk, sources: {calls: {arrivals: learn}}, stations: {agents:"
              + " {servers: learn, service: learn}}}",
          "desk");
  private static final Request USUAL = new Request(3600, 100, 1);
  private static final ObjectMapper JSON = new ObjectMapper();

  @TempDir static Path folder;
  private static EmbeddedKafka kafka;

  private LiveTwin live;
  private HttpApi api;

  @BeforeAll
  static void startBroker() {
    kafka = new EmbeddedKafka(folder, 0);
  }

  @AfterAll
  static void stopBroker() {
    kafka.close();
  }

  @AfterEach
  void stopTwin() {
    if (api != null) {
      api.close();
      live.close();
    }
  }

  private void serve(String topic) {
    live = new LiveTwin(DESK, new Topic(kafka.address(), topic), warning -> {});
    api = new HttpApi(List.of(live), "127.0.0.1", 0, USUAL);
  }

  private HttpResponse<String> call(String path, String body) throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + path));
    return HttpClient.newHttpClient()
        .send(
            (body == null ? request : request.POST(HttpRequest.BodyPublishers.ofString(body)))
                .build(),
            HttpResponse.BodyHandlers.ofString());
  }

  private JsonNode json(String path, String body, int status) throws Exception {
    HttpResponse<String> response = call(path, body);
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    return JSON.readTree(response.body());
  }

  private static String arrival(int second, String entity) {
    return "{\"time\": "
        + (1_700_000_000 + second)
        + ", \"type\": \"arrive\", \"entity\": \""
        + entity
        + "\"}";
  }

  @Test
  void anyClientCanSendWithOrWithoutKeysAndBadRecordsStopNothing() throws Exception {
    serve("plain");
    assertThat(json("/api/twins/desk", null, 200).get("time").isNull()).isTrue();
    try (var producer =
        new KafkaProducer<>(
            Map.<String, Object>of("bootstrap.servers", kafka.address()),
            new StringSerializer(),
            new StringSerializer())) {
      for (String value : new String[] {arrival(0, "a"), "not json", null, arrival(0, "a")}) {
        producer.send(new ProducerRecord<>("plain", value)).get();
      }
      producer.send(new ProducerRecord<>("plain", "any key", arrival(5, "b"))).get();
    }
    JsonNode posted = json("/api/twins/desk/events", arrival(9, "c") + "\n\n{}\n", 200);
    assertThat(posted.get("received").asInt()).isEqualTo(2);

    JsonNode twin = json("/api/twins/desk", null, 200);
    assertThat(twin.get("events"))
        .isEqualTo(JSON.readTree("{\"accepted\": 3, \"rejected\": 3, \"duplicate\": 1}"));
    assertThat(twin.at("/rejections/0").asText()).contains("topic plain, partition 0, offset 1");
    assertThat(twin.at("/state/agents/waiting").asInt()).isEqualTo(3);
    assertThat(twin.get("time").asText()).isEqualTo("2023-11-14T22:13:29Z");
    assertThat(call("/metrics", null).body())
        .contains(
            "gemel_events_total{outcome=\"rejected\",twin=\"desk\"} 3.0",
            "gemel_waiting{station=\"agents\",twin=\"desk\"} 3.0");
    assertThat(json("/health", null, 200).get("status").asText()).isEqualTo("ready");
  }

  @Test
  void aBacklogOnSeveralPartitionsGivesTheForecastOfTheLog() throws Exception {
    Model plant =
        DESK.with(
                Stream.of(
                        "sources.calls.arrivals={exponential: {mean: 5s}}",
                        "stations.agents={servers: 4, service: {exponential: {mean: 16s}}}")
                    .map(Setting::parse)
                    .toList())
            .model();
    List<Event> log = new ArrayList<>();
    new Twin(plant)
        .snapshot(Instant.EPOCH)
        .trace(new Request(86_400, 1, 1), visit -> log.addAll(Event.of(visit, plant, 1.7e9)));
    log.sort(Comparator.comparingLong(Event::time));
    try (Admin admin = Admin.create(Map.of("bootstrap.servers", kafka.address()));
        Sender sender = new Sender(new Topic(kafka.address(), "wide"))) {
      admin.createTopics(List.of(new NewTopic("wide", 3, (short) 1))).all().get();
      Sender.Delivery delivery = sender.begin();
      log.forEach(event -> delivery.send(event.entity(), EventJson.write(event, false)));
      delivery.confirm();
      serve("wide");
    }
    Twin direct = new Twin(DESK.model());
    log.forEach(direct::offer);
    Asked asked =
        Asked.of(
            direct.snapshot(),
            DESK,
            List.of(Setting.parse("stations.agents.servers=6")),
            new Request(1800, 100, 9),
            Questions.NONE,
            List.of(),
            () -> {});
    String expected = asked.addTo(ResultJson.forecast(asked.forecast(), true)).toString();
    for (String set :
        List.of("{\"stations.agents.servers\": 6}", "[\"stations.agents.servers=6\"]")) {
      assertThat(
              json(
                  "/api/twins/desk/forecast",
                  "{\"horizon\": \"30m\", \"seed\": 9, \"draws\": true, \"set\": " + set + "}",
                  200))
          .isEqualTo(JSON.readTree(expected));
    }
  }

  @Test
  void aWrongRequestGetsItsMend() throws Exception {
    serve("errors");
    String forecast = "/api/twins/desk/forecast";
    assertThat(json(forecast, "{}", 400).get("error").asText()).contains("no event yet");
    assertThat(json(forecast, "{\"horizn\": \"1h\"}", 400).get("error").asText())
        .contains("did you mean 'horizon'?");
    assertThat(json(forecast, "{\"horizon\": \"1\"}", 400).get("error").asText())
        .contains("horizon", "no unit");
    assertThat(json(forecast, "{\"replications\": 1e12}", 400).get("error").asText())
        .contains("from 1 to 1000000");
    assertThat(
            json(forecast, "{\"at\": 0, \"set\": {\"stations.x.servers\": 1}}", 400)
                .get("error")
                .asText())
        .contains("agents");
    assertThat(
            json(
                    forecast,
                    "{\"at\": 0, \"horizon\": \"3000d\", \"set\":"
                        + " \"sources.calls.arrivals={constant: 10s}\"}",
                    400)
                .get("error")
                .asText())
        .contains("limit for one request");
    assertThat(json(forecast, "[", 400).get("error").asText()).contains("not a JSON object");
    assertThat(json("/api/twins/dsk", null, 404).get("error").asText())
        .contains("did you mean 'desk'?");
    assertThat(json(forecast, null, 405).has("error")).isTrue();
  }

  @Test
  void aFolderOrPortInUseIsRefused() {
    assertThatThrownBy(() -> new EmbeddedKafka(folder, 0).close())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--data");
    int taken = Integer.parseInt(kafka.address().replaceAll(".*:", ""));
    assertThatThrownBy(() -> new EmbeddedKafka(folder.resolve("other"), taken).close())
        .hasMessageContaining("--kafka-port");
  }

  @Test
  void aLostBrokerShowsInHealthAndInForecasts() throws Exception {
    try (EmbeddedKafka doomed = new EmbeddedKafka(folder.resolve("doomed"), 0)) {
      live = new LiveTwin(DESK, new Topic(doomed.address(), "t"), warning -> {});
      api = new HttpApi(List.of(live), "127.0.0.1", 0, USUAL);
      json("/api/twins/desk/events", arrival(0, "a"), 200);
    }
    assertThat(json("/health", null, 503).get("status").asText()).contains("does not answer");
    assertThat(json("/api/twins/desk/forecast", "{}", 200).get("warnings").toString())
        .contains("does not answer");
  }

  @Test
  void aRequestMayAskForMoreThanTheMetrics() throws Exception {
    serve("answers");
    json("/api/twins/desk/events", arrival(0, "a"), 200);
    JsonNode forecast =
        json(
            "/api/twins/desk/forecast",
            """
            {"replications": 8, "bands": "30m", "entity": "a", "chance": "agents.lost<=0", "set": {"stations.agents.servers": "3@30m"}}
            """,
            200);
    assertThat(forecast.at("/bands/metrics/agents.mean_queue")).hasSize(2);
    assertThat(forecast.at("/chances/agents.lost<=0").asDouble()).isEqualTo(1);
    assertThat(forecast.at("/entity/id").asText()).isEqualTo("a");
    assertThat(json("/api/twins/desk/forecast", "{\"entity\": \"b\"}", 400).toString())
        .contains("not in the system");
  }
}
