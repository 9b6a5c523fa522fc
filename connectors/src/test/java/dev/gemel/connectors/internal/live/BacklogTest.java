package dev.gemel.connectors.internal.live;

import static org.assertj.core.api.Assertions.assertThat;

import dev.gemel.connectors.internal.json.ResultJson;
import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.LagTracker;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.SharedKafka;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.connectors.internal.state.Chunk;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.log.EventJson;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import dev.gemel.twin.forecast.Request;
import dev.gemel.twin.internal.intake.Intake;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Events travel in batches and chunks, and where those are cut must not show. */
@Timeout(600)
class BacklogTest {
  private static final String PLANT =
      "{version: 1, name: desk, sources: {calls: {arrivals: {exponential: {mean: 2s}}}}, stations:"
          + " {agents: {servers: 40, service: {exponential: {mean: 70s}}}}}";
  private static final String TWIN =
      "{version: 1, name: %s, forecasts: none, sources: {calls: {arrivals: learn}}, stations:"
          + " {agents: {servers: 40, service: {learn: exponential}}}}";

  private static final Cluster cluster = SharedKafka.CLUSTER;
  private static final Instance instance =
      new Instance(cluster, "gemel", "test", "127.0.0.1:1", 1, 10, 1, warning -> {});

  private static Topic topic(String name, int partitions, Stream<Event> events) {
    Topic topic = new Topic(cluster, name);
    cluster.ensure(List.of(topic), partitions, Map.of());
    try (Sender sender = new Sender(topic)) {
      Sender.Delivery delivery = sender.begin("");
      events.forEach(event -> delivery.send(event.entity(), EventJson.write(event, false)));
      delivery.confirm();
    }
    return topic;
  }

  private static ServingPlan plan(Topic topic) {
    return new ServingPlan(ModelFile.parse(TWIN.formatted(topic.name()), "model"), topic);
  }

  private static Shard shard(
      ServingPlan plan,
      LagTracker lagTracker,
      ScheduledForecaster forecaster,
      Map<String, byte[]> store) {
    return new Shard(
        new Shard.Context(
            plan,
            instance,
            lagTracker,
            forecaster,
            new Shard.Load(new AtomicInteger(), new AtomicInteger()),
            warning -> {},
            Optional::empty),
        store.entrySet().iterator(),
        (key, chunk) -> store.compute(key, (name, old) -> chunk),
        published -> {});
  }

  private static byte[] chunk(Stream<Event> events) {
    return Chunk.of(
        events
            .map(event -> new Entry("", Bench.READ, 0, 0, new Entry.Received(event)).bytes())
            .toList());
  }

  private static void assertHasHad(TwinState state, List<Event> log) {
    Twin direct = new Twin(state.plan().file().model());
    log.forEach(direct::offer);
    Request request = new Request(600, 20, 1);
    Intake intake = state.twin().intake();
    assertThat(intake.counts()).isEqualTo(new EventCounts(log.size(), 0, 0, List.of()));
    assertThat(
            ResultJson.forecast(
                state.twin().freeze(intake.present()).get().forecast(request), true))
        .isEqualTo(ResultJson.forecast(direct.snapshot().forecast(request), true));
  }

  @Test
  void aTwinThatIsStoppedAgainAndAgainInABacklogEqualsAnUnbrokenOne() throws InterruptedException {
    List<Event> log = Plant.events(PLANT, 80, 1);
    ServingPlan plan = plan(topic("stopped", 6, log.stream()));
    for (int stop = 1; stop <= 3; stop++) {
      try (ServedModels served = new ServedModels(List.of(plan), instance)) {
        LiveModel model = served.models().get("stopped");
        while (served.isAlive()
            && model
                    .read(state -> state.twin().intake().counts().accepted())
                    .mapToLong(count -> count)
                    .sum()
                < 20_000L * stop) {
          Thread.sleep(5);
        }
      }
    }
    try (ServedModels served = new ServedModels(List.of(plan), instance)) {
      LiveModel model = served.models().get("stopped");
      while (served.isAlive() && (model.catchUp().isPresent() || !model.isRunning())) {
        Thread.sleep(50);
      }
      assertHasHad(((LiveModel.Local) model.find("")).state().orElseThrow(), log);
    }
  }

  @Test
  void whatAShardHasNoTimeForIsKeptAndGoesOnInItsOrder() {
    List<Event> log = Plant.events(PLANT, 1, 2);
    ServingPlan plan = plan(topic("slow", 1, Stream.empty()));
    TreeMap<String, byte[]> store = new TreeMap<>();
    try (LagTracker lagTracker = new LagTracker(plan.topics(), "none", "slow", warning -> {});
        ScheduledForecaster forecaster = new ScheduledForecaster(1, new Meters())) {
      Supplier<Shard> reopen = () -> shard(plan, lagTracker, forecaster, store);
      for (int from = 0; from < log.size(); from += 500) {
        Shard shard = reopen.get();
        shard.take(
            chunk(log.stream().skip(from).limit(500)),
            from % 1500 == 0 ? Duration.ofMinutes(1) : Duration.ZERO);
        assertThat(shard.held() > 0).isEqualTo(shard.isOverrun()).isEqualTo(from % 1500 != 0);
      }
      reopen.get().poll(Duration.ofMinutes(1));
      Shard shard = reopen.get();
      assertThat(shard.held()).isZero();
      assertHasHad(shard.copy("", Duration.ZERO, true).orElseThrow(), log);
    }
  }

  @Test
  void aCopyWithNoTimeHasTheHeldEventsUpToTheFirstReadingAndSaysSo() {
    List<Event> log = new ArrayList<>(Plant.events(PLANT, 1, 5).subList(0, 100));
    double end = Event.seconds(log.get(99).time());
    IntStream.rangeClosed(1, 7)
        .forEach(i -> log.add(Readings.reading(end + i, "agents present", 30)));
    ServingPlan plan = plan(topic("sensed", 2, Stream.empty()));
    try (LagTracker lagTracker = new LagTracker(plan.topics(), "none", "sensed", warning -> {});
        ScheduledForecaster forecaster = new ScheduledForecaster(1, new Meters())) {
      Shard shard = shard(plan, lagTracker, forecaster, new TreeMap<>());
      shard.take(chunk(log.stream()), Duration.ZERO);

      TwinState hurried = shard.copy("", Duration.ZERO, true).orElseThrow();
      assertHasHad(hurried, log.subList(0, 100));
      assertThat(hurried.omissionWarning().orElseThrow()).contains("yet to learn from 7 or more");
      TwinState whole = shard.copy("", Duration.ofMinutes(5), true).orElseThrow();
      assertHasHad(whole, log);
      assertThat(whole.omissionWarning()).isEmpty();
    }
  }

  @Test
  void theLagCountsRecordsOfTheTopicAlsoWhileTheyAreInTheRelay() throws Exception {
    List<Event> log = Plant.events(PLANT, 1, 3);
    Topic topic = topic("lagging", 1, log.stream().limit(5000));
    topic("relay", 1, log.stream().limit(8));
    try (Admin admin = cluster.admin()) {
      admin
          .alterConsumerGroupOffsets(
              "readers",
              Map.of(
                  new TopicPartition("lagging", 0), new OffsetAndMetadata(4000),
                  new TopicPartition("relay", 0), new OffsetAndMetadata(2)))
          .all()
          .get();
    }
    try (LagTracker lagTracker =
        new LagTracker(List.of(topic), "relay", "readers", warning -> {})) {
      IntStream.range(0, 100).forEach(chunk -> lagTracker.relayed(500));
      while (lagTracker.lag() == 1000 + 6) {
        Thread.sleep(50);
      }
      assertThat(lagTracker.lag()).isEqualTo(1000 + 6 * 500);
    }
  }

  @Test
  void twinsArePartitionedAsKafkasProducerWouldPartitionTheirNames() throws Exception {
    cluster.ensure(List.of(new Topic(cluster, "hashed")), 12, Map.of());
    try (var producer =
        new KafkaProducer<>(cluster.settings(), new StringSerializer(), new StringSerializer())) {
      for (int site = 0; site < 60; site++) {
        String twin = "desk@" + "é".repeat(site % 5) + site;
        assertThat(producer.send(new ProducerRecord<>("hashed", twin, "")).get().partition())
            .isEqualTo(ServingPlan.partition(twin, 12));
      }
    }
  }
}
