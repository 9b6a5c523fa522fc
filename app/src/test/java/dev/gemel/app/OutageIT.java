package dev.gemel.app;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.EmbeddedKafka;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.metric.EntityMetric;
import dev.gemel.twin.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Processes are killed while events flow, and each time the twin must equal a reference twin that
 * ran without interruption. -Dgemel.kills says how often.
 */
@Timeout(3600)
class OutageIT {
  private static final int KILLS = Integer.getInteger("gemel.kills", 2);
  private static final int ROUND = 3000;
  private static final String MODEL =
      "{version: 1, name: %s, forecasts: {every: 1h, replications: 40}, sources: {calls: {arrivals:"
          + " learn}}, stations: {agents: {servers: learn, service: learn, patience: {learn:"
          + " weibull}}}}";

  @TempDir Path folder;

  private final Random random = new Random(Long.getLong("gemel.seed", 1));
  private final Model model = ModelFile.parse(MODEL.formatted("desk"), "desk").model();
  private final Twin reference = new Twin(model.measuring(EntityMetric.usual(model)));
  private Iterator<Event> plant;
  private int unreadable;

  @BeforeEach
  void simulate() {
    Model model = ModelFile.read(Run.example("plant.yaml"), warning -> {}).model();
    List<Event> log = new ArrayList<>();
    new Twin(model)
        .snapshot(Instant.EPOCH)
        .trace(
            new Request(20.0 * ROUND * (KILLS + 4), 1, 1),
            visit -> log.addAll(Event.of(visit, model, 1.7e9)));
    log.sort(Comparator.comparingLong(Event::time));
    plant = log.iterator();
  }

  private Path model(String name) throws IOException {
    return Files.writeString(folder.resolve(name + ".yaml"), MODEL.formatted(name));
  }

  /**
   * The next keys and records, with some repeated and some broken. The reference twin gets them
   * too.
   */
  private List<Map.Entry<String, String>> round() {
    List<Map.Entry<String, String>> records = new ArrayList<>();
    while (records.size() < ROUND) {
      Event event = plant.next();
      for (int times = random.nextInt(100) == 0 ? 2 : 1; times > 0; times--) {
        reference.offer(event);
        records.add(Map.entry(event.entity(), EventJson.write(event, false)));
      }
      if (random.nextInt(1000) == 0) {
        reference.reject("broken");
        records.add(Map.entry(event.entity(), "broken " + unreadable++));
      }
    }
    return records;
  }

  /** Sends a round to each twin over some two seconds. */
  private CompletableFuture<Void> flow(Cluster cluster, String... twins) {
    List<Map.Entry<String, String>> records = round();
    return CompletableFuture.allOf(
        Stream.of(twins)
            .map(
                twin ->
                    CompletableFuture.runAsync(
                        () -> {
                          try (Sender sender = new Sender(new Topic(cluster, twin + ".events"))) {
                            Sender.Delivery delivery = sender.begin("");
                            for (Map.Entry<String, String> record : records) {
                              delivery.send(record.getKey(), record.getValue());
                              LockSupport.parkNanos(500_000);
                            }
                            delivery.confirm();
                          }
                        },
                        work -> new Thread(work).start()))
            .toArray(CompletableFuture<?>[]::new));
  }

  private void assertMatchesReference(Served served, String twin) throws Exception {
    EventCounts counts = reference.counts();
    served.awaitAccepted(twin, counts.accepted());
    ObjectNode forecast =
        (ObjectNode)
            served.call(
                "/api/twins/" + twin + "/forecast",
                "{\"seed\": 5, \"replications\": 100, \"draws\": true}");
    JsonNode expected =
        new ObjectMapper()
            .readTree(
                ResultJson.addCounts(
                        ResultJson.forecast(
                            reference.snapshot().forecast(new Request(3600, 100, 5)), true),
                        counts)
                    .without("rejections")
                    .toString());
    assertThat(
            forecast.<JsonNode>set("events", served.call("/api/twins/" + twin, null).get("events")))
        .isEqualTo(expected);
  }

  private static boolean has(Served served, String twin) throws Exception {
    return served.call("/api/twins/" + twin, null, "Gemel-Forwarded", "1").has("events");
  }

  private static Cluster withTopics(String broker, String... twins) throws Exception {
    Cluster cluster = new Cluster(broker);
    try (Admin admin = cluster.admin()) {
      admin
          .createTopics(
              Stream.of(twins).map(twin -> new NewTopic(twin + ".events", 6, (short) 1)).toList())
          .all()
          .get();
    }
    return cluster;
  }

  /** One field of each committed record. */
  private static List<String> published(Cluster cluster, String topic, String field)
      throws IOException {
    return new Topics(cluster.brokers())
        .read(topic).stream().map(record -> record.value().get(field).asText()).toList();
  }

  @Test
  void aTwinThatIsKilledAtRandomMomentsLosesAndRepeatsNothing() throws Exception {
    Cluster cluster = withTopics(SharedKafka.ADDRESS, "killed");
    for (int kill = 0; kill <= KILLS; kill++) {
      try (Served served = SharedKafka.serve(folder, model("killed"))) {
        if (kill > 0) {
          assertMatchesReference(served, "killed");
        }
        if (kill < KILLS) {
          CompletableFuture<Void> flow = flow(cluster, "killed");
          Thread.sleep(random.nextInt(4500));
          served.kill();
          flow.join();
        }
      }
    }
    assertThat(published(cluster, "killed.rejected", "record"))
        .hasSize(unreadable)
        .doesNotHaveDuplicates();
    assertThat(published(cluster, "killed.forecasts", "at")).doesNotHaveDuplicates();
    assertThat(published(cluster, "killed.scores", "at")).doesNotHaveDuplicates();
  }

  @Test
  void postedEventsOutliveAKillOfTheTwinWithItsEmbeddedBroker() throws Exception {
    int kills = (KILLS + 3) / 4;
    for (int kill = 0; kill <= kills; kill++) {
      try (Served served = new Served(model("desk"), folder.resolve("data"))) {
        if (kill > 0) {
          assertMatchesReference(served, "desk");
        }
        assertThat(
                served
                    .call(
                        "/api/twins/desk/events",
                        round().stream().map(Map.Entry::getValue).collect(Collectors.joining("\n")))
                    .get("received")
                    .asInt())
            .isGreaterThanOrEqualTo(ROUND);
        served.kill();
      }
    }
  }

  @Test
  void twinsOutliveARestartOfTheBrokerAndTheLossOfAnInstance() throws Exception {
    Path data = folder.resolve("broker");
    EmbeddedKafka kafka = new EmbeddedKafka(data, 0);
    Object[] args = {model("east"), model("west"), "--kafka", kafka.address(), "--data", folder};
    Cluster cluster = withTopics(kafka.address(), "east", "west");
    try (Served survivor = new Served(args);
        Served victim = new Served(args)) {
      CompletableFuture<Void> flow = flow(cluster, "east", "west");
      Thread.sleep(1000);
      kafka.close();
      kafka = new EmbeddedKafka(data, Integer.parseInt(kafka.address().replaceAll(".*:", "")));
      flow.join();
      for (Served served : List.of(survivor, victim)) {
        assertMatchesReference(served, "east");
        assertMatchesReference(served, "west");
      }
      assertThat(has(victim, "east"))
          .as("the second instance has one twin")
          .isNotEqualTo(has(victim, "west"));
      try (Admin admin = cluster.admin()) {
        assertThat(
                admin
                    .describeConsumerGroups(List.of("gemel.twin.east"))
                    .all()
                    .get()
                    .get("gemel.twin.east")
                    .members())
            .as("how many partitions each client reads: of the relay, or of the events")
            .map(member -> member.assignment().topicPartitions().size())
            .containsExactlyInAnyOrder(0, 0, 1, 6);
      }

      flow = flow(cluster, "east", "west");
      Thread.sleep(1000);
      victim.kill();
      do {
        assertThat(survivor.call("/health", null).get("status").asText()).isEqualTo("ready");
        Thread.sleep(20);
      } while (!has(survivor, "east") || !has(survivor, "west"));
      flow.join();
      assertMatchesReference(survivor, "east");
      assertMatchesReference(survivor, "west");
    } finally {
      kafka.close();
    }
  }
}
