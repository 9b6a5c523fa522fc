package dev.gemel.connectors.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.decode.Encoded;
import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.history.TwinFile;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.SharedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.ServingPlan;
import dev.gemel.connectors.internal.wire.ConfluentFormat;
import dev.gemel.connectors.internal.wire.RegistryClient;
import dev.gemel.connectors.model.ModelFile;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Wire formats, several topics and a twin's life cycle, through a real broker. */
@Timeout(300)
class FeedsTest {
  @TempDir static Path folder;
  private static final Cluster cluster = SharedKafka.CLUSTER;

  private static ServingPlan plan(
      String name,
      String more,
      RegistryClient registry,
      Map<String, TwinFile> starts,
      String... topics) {
    ModelFile file =
        ModelFile.parse(
            "{version: 1, name: "
                + name
                + ", sources: {calls: {arrivals: learn}}, stations: {desk: {servers: 2, service:"
                + " {learn: exponential}}}, "
                + more
                + "}",
            "model");
    return new ServingPlan(
        file,
        Stream.of(topics.length == 0 ? new String[] {name + ".events"} : topics)
            .map(topic -> new Topic(cluster, topic))
            .toList(),
        registry,
        starts);
  }

  private static KafkaProducer<byte[], byte[]> producer(Map<String, Object> more) {
    Map<String, Object> settings = cluster.settings();
    settings.put("max.in.flight.requests.per.connection", 1);
    settings.putAll(more);
    return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
  }

  private static void send(String topic, List<RawRecord> records) throws Exception {
    try (var producer = producer(Map.of())) {
      for (RawRecord raw : records) {
        var record = new ProducerRecord<byte[], byte[]>(topic, raw.value());
        Stream.of(RawRecord.MQTT_TOPIC, ConfluentFormat.HEADER)
            .filter(name -> raw.header().apply(name) != null)
            .forEach(name -> record.headers().add(name, raw.header().apply(name)));
        producer.send(record).get();
      }
    }
  }

  private static JsonNode forecast(Server server, String twin) throws Exception {
    return server.json("/api/twins/" + twin + "/forecast", "{}", 200).get("metrics");
  }

  private static JsonNode twin(Server server, String name) throws Exception {
    return server.json("/api/twins/" + name, null, 200);
  }

  @Test
  void threeFormatsOnThreeTopicsGiveTheForecastOfPlainJsonAcrossAnOutageAndARestart()
      throws Exception {
    try (Encoded mock = new Encoded()) {
      Supplier<List<ServingPlan>> plans =
          () ->
              List.of(
                  plan("bare", "forecasts: none", null, Map.of()),
                  plan(
                      "mixed",
                      "forecasts: none, log: {topics: {edge: {format: sparkplug}}}",
                      new RegistryClient(mock.url(), Map.of(), true, warning -> {}),
                      Map.of(),
                      "avro",
                      "proto",
                      "edge"));
      mock.status = 503;
      try (Server server = new Server(Access.local(), 10, plans.get())) {
        send("bare.events", Encoded.records("plain"));
        send("edge", Encoded.records("sparkplug").subList(0, 3));
        send("avro", Encoded.records("avro").subList(3, 12));
        send("proto", Encoded.records("protobuf").subList(12, 15));
        Server.await(
            () -> twin(server, "mixed").get("behind").asText().contains("schema registry"));
        mock.status = 200;
        Server.await(() -> twin(server, "mixed").at("/events/accepted").asInt() == 15);
      }
      // These have aliases alone.
      send("edge", Encoded.records("sparkplug").subList(15, 18));
      try (Server server = new Server(Access.local(), 10, plans.get())) {
        assertThat(forecast(server, "mixed")).isEqualTo(forecast(server, "bare"));
        assertThat(twin(server, "mixed").get("events"))
            .isEqualTo(twin(server, "bare").get("events"));
      }
    }
  }

  @Test
  void aSiteIsExportedAndResetAndAnotherTwinStartsFromItsFile() throws Exception {
    String events =
        Encoded.records("plain").stream()
            .map(record -> new String(record.value(), UTF_8))
            .collect(Collectors.joining(",\n", "[\n", "]"));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
      gzip.write(events.getBytes(UTF_8));
    }
    Path file = folder.resolve("north.twin");
    JsonNode before;
    try (Server server =
        new Server(
            Access.local(),
            10,
            List.of(plan("shops", "forecasts: none, sites: any", null, Map.of())))) {
      assertThat(
              server
                  .send(
                      "POST",
                      "/api/twins/shops@north/events",
                      packed.toByteArray(),
                      "Content-Encoding",
                      "gzip")
                  .statusCode())
          .isEqualTo(200);
      assertThat(server.json("/api/twins/shops@south/events", events, 200).get("received").asInt())
          .isEqualTo(18);
      before = forecast(server, "shops@north");
      Files.write(file, server.send("GET", "/api/twins/shops@north/state", new byte[0]).body());
      assertThat(server.send("DELETE", "/api/twins/shops@north/state", new byte[0]).statusCode())
          .isEqualTo(200);
      assertThat(twin(server, "shops@north").at("/events/accepted").asInt()).isZero();
      assertThat(twin(server, "shops@south").at("/events/accepted").asInt()).isEqualTo(18);
      assertThat(server.call("/metrics", null).statusCode()).isEqualTo(200);
      assertThat(
              server
                  .send("PUT", "/api/twins/shops@north/state", new byte[0])
                  .headers()
                  .firstValue("Allow")
                  .orElseThrow())
          .contains("GET", "DELETE");
    }
    try (Server server =
        new Server(
            Access.local(),
            10,
            List.of(plan("heir", "forecasts: none", null, Map.of("", TwinFile.read(file)))))) {
      assertThat(forecast(server, "heir")).isEqualTo(before);
      assertThat(
              server
                  .json(
                      "/api/twins/heir/events",
                      "{\"time\": \"2025-03-17T08:30:00Z\", \"type\": \"arrive\", \"entity\":"
                          + " \"x\"}",
                      200)
                  .at("/events/accepted")
                  .asInt())
          .isEqualTo(19);
    }
  }

  @Test
  void anOpenTransactionIsNoIdlePartitionAndRejectionsRaiseAnAlert() throws Exception {
    cluster.ensure(List.of(new Topic(cluster, "idle.events")), 2, Map.of());
    try (Server server =
            new Server(
                Access.local(),
                10,
                List.of(
                    plan("idle", "forecasts: none, events: {idle_after: 1s}", null, Map.of())));
        var early = producer(Map.of("transactional.id", "early"));
        var late = producer(Map.of())) {
      early.initTransactions();
      early.beginTransaction();
      for (int i = 0; i < 100; i++) {
        (i % 2 == 0 ? early : late)
            .send(
                new ProducerRecord<>(
                    "idle.events",
                    i % 2,
                    null,
                    StreamsTest.arrival(60 * i, "e" + i).getBytes(UTF_8)))
            .get();
      }
      Thread.sleep(4000);
      early.commitTransaction();
      Server.await(
          () ->
              twin(server, "idle").at("/events/accepted").asInt()
                      + twin(server, "idle").at("/events/rejected").asInt()
                  == 100);
      assertThat(twin(server, "idle").at("/events/rejected").asInt()).isZero();

      server.json("/api/twins/idle/events", "nonsense\n".repeat(40), 200);
      assertThat(twin(server, "idle").get("alerts").toString()).contains("\"feed\"", "rejections");
      assertThat(server.json("/api/twins/idle/forecast", "{}", 200).get("warnings").toString())
          .contains("of the latest events were rejected");
    }
  }

  @Test
  void aDeletedTopicStopsItsOwnModelAndAForecastStopsWithItsCaller() throws Exception {
    try (Server server =
            new Server(
                Access.local(),
                10,
                List.of(
                    plan("gone", "forecasts: none", null, Map.of()),
                    plan("spared", "forecasts: none", null, Map.of())));
        Admin admin = cluster.admin()) {
      admin.deleteTopics(List.of("gone.events")).all().get();
      Server.await(() -> server.call("/api/twins/gone", null).statusCode() == 503);
      assertThat(server.json("/health", null, 200).at("/stopped/gone").asText())
          .contains("gone.events was deleted");
      assertThat(server.send("HEAD", "/health", new byte[0]).statusCode()).isEqualTo(200);

      send("spared.events", Encoded.records("plain"));
      String body = "{\"horizon\": \"10d\", \"replications\": 10000}";
      try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), server.api.port())) {
        socket
            .getOutputStream()
            .write(
                ("POST /api/twins/spared/forecast HTTP/1.1\r\nHost: localhost\r\nContent-Length: "
                        + body.length()
                        + "\r\n\r\n"
                        + body)
                    .getBytes(UTF_8));
        Server.await(() -> isForecasting());
      }
      // Its runs would take far longer than this waits.
      for (int tries = 0; isForecasting(); tries++) {
        assertThat(tries).isLessThan(50);
        Thread.sleep(100);
      }
    }
  }

  private static boolean isForecasting() {
    return Thread.getAllStackTraces().values().stream()
        .flatMap(Stream::of)
        .anyMatch(frame -> frame.getClassName().endsWith(".Replications"));
  }

  @Test
  void headSaysWhatGetSaysBeforeTheTwinsAreThere() throws Exception {
    try (HttpApi api = new HttpApi(Access.local(), 0, 1, new Dashboard(Map.of(), null))) {
      HttpRequest head =
          HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + api.port() + "/health"))
              .method("HEAD", HttpRequest.BodyPublishers.noBody())
              .build();
      assertThat(
              HttpClient.newHttpClient()
                  .send(head, HttpResponse.BodyHandlers.discarding())
                  .statusCode())
          .isEqualTo(503);
    }
  }
}
