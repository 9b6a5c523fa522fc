package dev.gemel.connectors.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.SharedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.live.LiveModel;
import dev.gemel.connectors.internal.live.Plant;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.model.BadInputException;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Streams as they come, through a real broker. */
@Timeout(300)
class StreamsTest {
  private static final String PLANT =
      "{version: 1, name: desk, sources: {calls: {arrivals: {exponential: {mean: 20s}}}}, stations:"
          + " {agents: {servers: 4, service: {exponential: {mean: 70s}}}}}";

  @TempDir static Path folder;
  private static final Cluster cluster = SharedKafka.CLUSTER;

  static String model(String name, String more) {
    return "{version: 1, name: "
        + name
        + ", sources: {calls: {arrivals: learn}}, stations: {agents: {servers: learn, service:"
        + " {learn: exponential}}}, "
        + more
        + "}";
  }

  static String arrival(int second, String entity) {
    return "{\"time\": "
        + (1_700_000_000 + second)
        + ", \"type\": \"arrive\", \"entity\": \""
        + entity
        + "\"}";
  }

  private static Server serve(String... models) throws InterruptedException {
    return new Server(cluster, Access.local(), 100, models);
  }

  private static void create(String topic, int partitions) throws Exception {
    try (Admin admin = cluster.admin()) {
      admin.createTopics(List.of(new NewTopic(topic, partitions, (short) 1))).all().get();
    }
  }

  private static void send(Stream<ProducerRecord<String, String>> records) {
    Map<String, Object> settings = cluster.settings();
    settings.put("max.in.flight.requests.per.connection", 1);
    try (var producer =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      assertThat(records.map(producer::send).toList()).allSatisfy(Future::get);
    }
  }

  /** The committed records of a topic, once there are so many. */
  private static List<JsonNode> read(String topic, int least) throws Exception {
    Map<String, Object> settings = cluster.settings();
    settings.putAll(Map.of("isolation.level", "read_committed", "auto.offset.reset", "earliest"));
    List<JsonNode> all = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.assign(List.of(new TopicPartition(topic, 0)));
      Server.await(
          () -> {
            for (var record : consumer.poll(Duration.ofMillis(100))) {
              all.add(Server.JSON.readTree(record.value()));
              assertThat(all.get(all.size() - 1).get("twin").asText()).isEqualTo(record.key());
            }
            return all.size() >= least;
          });
    }
    return all;
  }

  private static JsonNode forecastOf(List<Event> log) throws IOException {
    Model model = ModelFile.parse(model("any", ""), "model").model();
    Twin direct = new Twin(model.measuring(EntityMetric.usual(model)));
    log.forEach(direct::offer);
    return Server.JSON.readTree(
        ResultJson.forecast(direct.snapshot().forecast(new Request(3600, 100, 1)), true)
            .toString());
  }

  @Test
  void badRecordsStopNothingAndBecomeDeadLetters() throws Exception {
    try (Server server = serve(model("plain", ""))) {
      assertThat(server.json("/api/twins/plain", null, 200).get("time").isNull()).isTrue();
      send(
          Stream.of(
                  arrival(0, "a"),
                  "not json",
                  null,
                  arrival(0, "a"),
                  arrival(1, "x").replace("1700000001", "\"2099-01-01T00:00:00Z\""),
                  arrival(5, "b"))
              .map(
                  value ->
                      new ProducerRecord<>("plain.events", value == null ? "a" : null, value)));
      JsonNode posted =
          server.json(
              "/api/twins/plain/events",
              arrival(9, "c") + "\n\n" + arrival(9, "d").replace("}", ", \"station\": \"agnts\"}"),
              200);
      assertThat(posted.get("received").asInt()).isEqualTo(2);

      JsonNode twin = server.json("/api/twins/plain", null, 200);
      assertThat(twin.get("events"))
          .isEqualTo(posted.get("events"))
          .isEqualTo(Server.JSON.readTree("{\"accepted\": 3, \"rejected\": 4, \"duplicate\": 1}"));
      assertThat(twin.at("/state/agents/waiting").asInt()).isEqualTo(3);
      assertThat(twin.get("time").asText()).isEqualTo("2023-11-14T22:13:29Z");
      assertThat(read("plain.rejected", 4))
          .map(letter -> letter.get("reason").asText() + " | " + letter.get("record").asText())
          .satisfiesExactly(
              letter ->
                  assertThat(letter)
                      .contains("topic plain.events, partition 0, offset 1", "| not json"),
              letter -> assertThat(letter).contains("offset 2", "tombstone"),
              letter -> assertThat(letter).contains("offset 4", "in the future", "2099"),
              letter ->
                  assertThat(letter)
                      .contains("offset 7", "did you mean 'agents'?", "\"entity\":\"d\""));
      assertThat(server.call("/metrics", null).body())
          .contains(
              "gemel_events_total{outcome=\"rejected\",twin=\"plain\"} 4.0",
              "gemel_waiting{station=\"agents\",twin=\"plain\"} 3.0",
              "gemel_lag_records{model=\"plain\"} 0.0");
      assertThat(server.json("/health", null, 200).get("status").asText()).isEqualTo("ready");
    }
  }

  @Test
  void binaryRecordsStopNothing() throws Exception {
    Random random = new Random(1);
    // Gzip, zip, Avro behind a schema's number, byte-order marks, and nothing in particular.
    List<String> heads = List.of("1f8b08", "504b0304", "0000000001", "fffe0000", "feff", "");
    try (Server server = serve(model("binary", "sites: any"));
        var producer =
            new KafkaProducer<>(
                cluster.settings(), new ByteArraySerializer(), new ByteArraySerializer())) {
      for (int i = 0; i < 60; i++) {
        byte[] head = HexFormat.of().parseHex(heads.get(i % heads.size()));
        byte[] value = new byte[head.length + (i == 59 ? 900_000 : random.nextInt(40))];
        random.nextBytes(value);
        System.arraycopy(head, 0, value, 0, head.length);
        producer.send(new ProducerRecord<>("binary.events", value)).get();
      }
      assertThat(
              server
                  .json("/api/twins/binary@north/events", arrival(0, "a"), 200)
                  .at("/events/accepted")
                  .asInt())
          .isEqualTo(1);
      List<String> reasons =
          read("binary.rejected", 60).stream()
              .map(letter -> letter.get("reason").asText())
              .toList();
      assertThat(reasons)
          .hasSize(60)
          .allMatch(reason -> reason.contains("offset") && !reason.contains("Gemel failed"));
      assertThat(reasons.get(0)).contains("packed");
    }
  }

  @Test
  void partitionsGiveTheForecastOfTheLogWhetherKeyedUnkeyedUnevenOrIdle() throws Exception {
    List<Event> log = Plant.events(PLANT, 30, 1);
    Random random = new Random(1);
    IdentityHashMap<Event, Double> sentAt = new IdentityHashMap<>();
    log.forEach(
        event -> sentAt.put(event, Event.seconds(event.time()) + 100 * random.nextDouble()));
    List<Event> shuffled = log.stream().sorted(Comparator.comparing(sentAt::get)).toList();
    Map<String, Function<Event, ProducerRecord<String, String>>> ways =
        Map.of(
            "keyed",
                event ->
                    new ProducerRecord<>(
                        "keyed.events", event.entity(), EventJson.write(event, false)),
            "unkeyed",
                event -> new ProducerRecord<>("unkeyed.events", EventJson.write(event, false)),
            "uneven",
                event ->
                    new ProducerRecord<>(
                        "uneven.events",
                        random.nextInt(50) == 0 ? 4 : 1,
                        null,
                        EventJson.write(event, false)));
    for (String name : ways.keySet()) {
      create(name + ".events", 6);
      send(shuffled.subList(0, log.size() / 2).stream().map(ways.get(name)));
    }
    try (Server server =
        serve(
            ways.keySet().stream()
                .map(name -> model(name, "forecasts: none"))
                .toArray(String[]::new))) {
      JsonNode expected = forecastOf(log);
      for (String name : ways.keySet()) {
        // The second half comes in a burst while the twin is live, with its start sent twice.
        send(shuffled.subList(log.size() / 2 - 100, log.size()).stream().map(ways.get(name)));
        assertThat(server.json("/api/twins/" + name + "/forecast", "{\"draws\": true}", 200))
            .as(name)
            .isEqualTo(expected);
      }
      Server.await(
          () ->
              server
                      .call("/metrics", null)
                      .body()
                      .lines()
                      .filter(line -> line.matches("gemel_held_events.* 0.0"))
                      .count()
                  == 3);
      for (String name : ways.keySet()) {
        assertThat(server.json("/api/twins/" + name + "/forecast", "{\"draws\": true}", 200))
            .as(name)
            .isEqualTo(expected);
        assertThat(server.json("/api/twins/" + name, null, 200).get("events"))
            .isEqualTo(
                Server.JSON.readTree(
                    "{\"accepted\": " + log.size() + ", \"rejected\": 0, \"duplicate\": 100}"));
      }
    }
  }

  @Test
  void aRestartNeedsNoOldEventsAndAChangedModelSaysWhatItReset() throws Exception {
    List<Event> log = Plant.events(PLANT, 8, 2);
    List<String> lines = log.stream().map(event -> EventJson.write(event, false)).toList();
    try (Server server = serve(model("kept", ""))) {
      server.json("/api/twins/kept/events", String.join("\n", lines.subList(0, 3000)), 200);
    }
    try (Admin admin = cluster.admin()) {
      admin
          .deleteRecords(
              Map.of(new TopicPartition("kept.events", 0), RecordsToDelete.beforeOffset(3000)))
          .all()
          .get();
    }
    JsonNode expected = forecastOf(log);
    try (Server server = serve(model("kept", ""))) {
      server.json(
          "/api/twins/kept/events", String.join("\n", lines.subList(3000, lines.size())), 200);
      assertThat(server.json("/api/twins/kept/forecast", "{\"draws\": true}", 200))
          .isEqualTo(expected);
      assertThat(server.warnings).isEmpty();
    }
    try (Server server = serve(model("kept", "").replace("exponential", "gamma"))) {
      JsonNode twin = server.json("/api/twins/kept", null, 200);
      assertThat(twin.get("reset")).map(JsonNode::asText).containsExactly("agents.service");
      assertThat(twin.at("/inputs/calls.arrivals"))
          .isEqualTo(expected.at("/inputs/calls.arrivals"));
      assertThat(server.warnings)
          .singleElement()
          .asString()
          .contains("kept", "reset", "agents.service");
    }
  }

  @Test
  void forecastsPosteriorsScoresAndAlertsArePublished() throws Exception {
    try (Server server =
        serve(
            model(
                "told",
                "forecasts: {every: 1h, horizon: 1h, replications: 40}, alerts: {busy: {when:"
                    + " agents.arrivals > 100}}"))) {
      server.json(
          "/api/twins/told/events",
          Plant.events(PLANT, 6.5, 3).stream()
              .map(event -> EventJson.write(event, false))
              .collect(Collectors.joining("\n")),
          200);
      List<JsonNode> forecasts = read("told.forecasts", 6);
      assertThat(forecasts)
          .map(each -> each.get("at").asText())
          .isEqualTo(
              IntStream.rangeClosed(1, 6).mapToObj("2024-01-01T0%d:00:00Z"::formatted).toList());
      assertThat(read("told.posteriors", 6).get(5).get("inputs"))
          .isEqualTo(forecasts.get(5).get("inputs"));
      assertThat(read("told.scores", 5).get(4).at("/metrics/agents.arrivals/q50"))
          .isEqualTo(forecasts.get(4).at("/metrics/agents.arrivals/q50"));
      assertThat(read("told.alerts", 1).get(0).toString())
          .contains("\"name\":\"busy\",\"state\":\"firing\"");
      assertThat(server.json("/api/twins/told", null, 200).at("/alerts/0/name").asText())
          .isEqualTo("busy");
      assertThat(
              server
                  .json("/api/twins/told/history", null, 200)
                  .at("/scores/agents.arrivals/forecasts"))
          .hasSize(5);
      assertThat(server.call("/metrics", null).body())
          .contains(
              "gemel_forecast_coverage{metric=\"agents.arrivals\"",
              "gemel_effective_sample_size{input=\"agents.service\"",
              "gemel_forecast_seconds_count{kind=\"scheduled\",model=\"told\"} 6");
    }
  }

  @Test
  void eachSiteHasItsTwinUnderMappedFieldsUpToTheLimit() throws Exception {
    String mapping =
        "sites: {field: meta.branch}, log: {time: meta.ts, type: kind, entity: call, values: {type:"
            + " {RING: arrive}}, skip: {kind: PING}}";
    BiFunction<String, String, String> record =
        (site, kind) ->
            "{\"meta\": {\"ts\": 1700000000000, \"branch\": \"%s\"}, \"kind\": \"%s\", \"call\": 7}"
                .formatted(site, kind);
    String odd = "Zoë's <b> \\\"shop\\\"?#";
    try (Server server = new Server(cluster, Access.local(), 3, model("chain", mapping))) {
      server.json(
          "/api/twins/chain/events",
          String.join(
              "\n",
              record.apply("north", "RING"),
              record.apply(odd, "RING"),
              record.apply("north", "PING"),
              record.apply("", "RING")),
          200);
      assertThat(
              server
                  .json("/api/twins/chain@north/events", arrival(1, "own"), 200)
                  .at("/events/accepted")
                  .asInt())
          .isEqualTo(2);
      assertThat(server.json("/api/twins/chain@north", null, 200).get("skipped").asInt())
          .isEqualTo(1);
      assertThat(server.json("/api/twins", null, 200).get("twins"))
          .map(JsonNode::asText)
          .containsExactly("chain", "chain@Zoë's <b> \"shop\"?#", "chain@north");
      assertThat(
              server
                  .json("/api/twins/chain@Zo%C3%AB's%20%3Cb%3E%20%22shop%22%3F%23", null, 200)
                  .at("/state/agents/waiting")
                  .asInt())
          .isEqualTo(1);
      assertThat(server.call("/metrics", null).body()).contains("twin=\"chain@" + odd + "\"} 1.0");
      server.json("/api/twins/chain/events", record.apply("south", "RING"), 200);
      server.json("/api/twins/chain@south", null, 404);
      assertThat(
              server
                  .json(
                      "/api/twins/chain@west/events",
                      record.apply("", "PING") + "\n" + record.apply("", "RING"),
                      409)
                  .get("error")
                  .asText())
          .contains("'west'", "--max-twins");
      assertThat(server.call("/metrics", null).body())
          .contains("gemel_dead_letters_total{model=\"chain\"} 3.0");
      assertThat(read("chain.rejected", 3))
          .map(letter -> letter.get("reason").asText())
          .satisfiesExactly(
              reason -> assertThat(reason).contains("no 'meta.branch'"),
              reason -> assertThat(reason).contains("'south'", "--max-twins"),
              reason -> assertThat(reason).contains("'west'", "--max-twins"));
    }
  }

  @Test
  void aSiteBeyondTheLimitIsRefusedAlsoWhileItsEventsAreHeldForMerging() throws Exception {
    create("full.events", 2);
    try (Server server = new Server(cluster, Access.local(), 1, model("full", "sites: any"))) {
      server.json("/api/twins/full@north/events", arrival(0, "a"), 200);
      Server.await(() -> server.served.models().get("full").localTwins().count() == 1);
      server.json("/api/twins/full@south/events", arrival(0, "a"), 409);
      assertThat(read("full.rejected", 1).get(0).get("twin").asText()).isEqualTo("full@south");
    }
  }

  @Test
  void twoInstancesShareTheTwinsAndEitherAnswersForAll() throws Exception {
    Access access = new Access("127.0.0.1", "a-token-for-this-test", List.of());
    String[] models = {model("one", ""), model("two", ""), model("many", "sites: any")};
    List<String> twins =
        Stream.concat(
                Stream.of("one", "two"), IntStream.range(0, 8).mapToObj(site -> "many@s " + site))
            .toList();
    try (Server first = new Server(cluster, access, 100, models)) {
      for (String twin : twins) {
        first.json("/api/twins/" + twin.replace(" ", "%20") + "/events", arrival(0, "a"), 200);
      }
      try (Server second = new Server(cluster, access, 100, models)) {
        Function<Server, List<String>> own =
            server ->
                server.served.models().values().stream().flatMap(LiveModel::localTwins).toList();
        Server.await(
            () ->
                own.apply(first).size() + own.apply(second).size() == 10
                    && Stream.of(first, second)
                        .map(own)
                        .allMatch(
                            names ->
                                names.contains("one") != names.contains("two")
                                    && names.size() > 1));
        for (Server server : List.of(first, second)) {
          assertThat(server.json("/api/twins", null, 200).get("twins"))
              .map(JsonNode::asText)
              .containsExactlyInAnyOrderElementsOf(twins);
        }
        for (String twin : twins) {
          String path = "/api/twins/" + twin.replace(" ", "%20");
          assertThat(
                  second
                      .json(path + "/events", arrival(5, "b"), 200)
                      .at("/events/accepted")
                      .asInt())
              .isEqualTo(2);
          assertThat(first.json(path + "/forecast", "{\"replications\": 4}", 200))
              .isEqualTo(second.json(path + "/forecast", "{\"replications\": 4}", 200));
        }
      }
      for (String twin : twins) {
        assertThat(
                first
                    .json("/api/twins/" + twin.replace(" ", "%20"), null, 200)
                    .at("/state/agents/waiting")
                    .asInt())
            .isEqualTo(2);
      }
    }
  }

  @Test
  void aFolderOrPortInUseIsRefused() {
    assertThatThrownBy(() -> new EmbeddedKafka(SharedKafka.FOLDER, 0).close())
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("--data");
    int taken = Integer.parseInt(cluster.brokers().replaceAll(".*:", ""));
    assertThatThrownBy(() -> new EmbeddedKafka(folder.resolve("other"), taken).close())
        .hasMessageContaining("--kafka-port");
  }

  @Test
  void aMendedMappingHoldsForNewRecordsAndSaysHowToGetTheOldOnes() throws Exception {
    String record = "{\"at\": \"04/03/2025 09:00\", \"type\": \"arrive\", \"ticket\": {\"no\": 1}}";
    String mistyped = model("mended", "log: {time: at, entity: ticket.nr, dates: dmy}");
    try (Server server = serve(mistyped)) {
      try (Sender sender = new Sender(new Topic(cluster, "mended.events"))) {
        Sender.Delivery delivery = sender.begin("");
        delivery.send("1", record);
        delivery.confirm();
      }
      Server.await(
          () ->
              server.warnings.stream()
                  .anyMatch(warning -> warning.contains("'ticket.nr' is missing")));
    }
    try (Server server = serve(mistyped.replace("ticket.nr", "ticket.no"))) {
      Server.await(
          () -> server.warnings.stream().anyMatch(warning -> warning.contains("another --group")));
      server.json("/api/twins/mended/events", record, 200);
      assertThat(server.json("/api/twins/mended/forecast", "{}", 200).get("at").asText())
          .isEqualTo("2025-03-04T09:00:00Z");
    }
  }
}
