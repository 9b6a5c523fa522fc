package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.kafka.BatchingInterceptor;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaClientSupplier;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.state.Stores;

/** The Kafka Streams application of one model. */
final class TwinTopology {
  private static final String RELAY = "by-twin";

  /**
   * Small segments are compacted soon, and a restart reads what is left. Confluent Cloud allows no
   * less.
   */
  private static final int SEGMENT_BYTES = 50 << 20;

  private TwinTopology() {}

  static String changelog(String application) {
    return application + "-" + ShardProcessor.STORE + "-changelog";
  }

  static String relay(String application) {
    return application + "-" + RELAY + "-repartition";
  }

  static KafkaStreams streams(
      ServingPlan plan,
      Instance instance,
      ClientRole role,
      int rank,
      CommitPolicy commits,
      Supplier<ShardProcessor> processors) {
    return instance
        .cluster()
        .open(
            () ->
                new KafkaStreams(
                    topology(plan, commits, processors),
                    settings(plan, instance, role, rank),
                    new Clients(
                        plan.application(instance.group()) + "-" + role.id(instance),
                        String.join(",", plan.topicNames()))));
  }

  private static Topology topology(
      ServingPlan plan, CommitPolicy commits, Supplier<ShardProcessor> processors) {
    StreamsBuilder builder = new StreamsBuilder();
    Map<String, String> logged =
        Map.of(
            "segment.bytes",
            plan.topic()
                .cluster()
                .settings()
                .getOrDefault("topic.segment.bytes", SEGMENT_BYTES)
                .toString());
    String[] memory = plan.needsMemory() ? new String[] {Router.STORE} : new String[0];
    for (String store : memory) {
      builder.addStateStore(
          Stores.keyValueStoreBuilder(
                  Stores.inMemoryKeyValueStore(store), Serdes.String(), Serdes.String())
              .withLoggingEnabled(logged));
    }
    builder.addStateStore(
        Stores.keyValueStoreBuilder(
                Stores.inMemoryKeyValueStore(ShardProcessor.STORE),
                Serdes.String(),
                Serdes.ByteArray())
            .withCachingEnabled()
            .withLoggingEnabled(logged));
    Serde<Publication> publications =
        Serdes.serdeFrom(
            (topic, publication) -> publication.json().getBytes(StandardCharsets.UTF_8),
            (topic, bytes) -> {
              throw new UnsupportedOperationException("publications are only written");
            });
    builder.stream(plan.topicNames(), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()))
        .process(() -> new Router(plan, commits), memory)
        .repartition(
            Repartitioned.<String, byte[]>as(RELAY)
                .withKeySerde(Serdes.String())
                .withValueSerde(Serdes.ByteArray())
                .withStreamPartitioner(
                    (topic, twin, chunk, partitions) ->
                        Optional.of(Set.of(ServingPlan.partition(twin, partitions))))
                .withNumberOfPartitions(plan.shards()))
        .process(processors::get, ShardProcessor.STORE)
        .to(
            (twin, publication, context) -> publication.output().topic(plan.name()),
            Produced.with(Serdes.String(), publications));
    return builder.build();
  }

  private static Properties settings(
      ServingPlan plan, Instance instance, ClientRole role, int rank) {
    Properties settings = new Properties();
    settings.putAll(
        Map.of(
            "num.stream.threads", role.threads(plan, instance),
            "poll.ms", 20,
            "consumer.session.timeout.ms", 8000,
            "consumer.heartbeat.interval.ms", 250,
            "consumer.fetch.max.wait.ms", 100,
            "consumer.metadata.max.age.ms", 5000,
            "producer.transaction.timeout.ms", 20_000,
            "producer.linger.ms", 20,
            "producer.batch.size", 1 << 16));
    settings.put("commit.interval.ms", CommitPolicy.IN_A_BACKLOG.toMillis());
    // Room for what changes between those commits. The store shares the bytes.
    settings.put("statestore.cache.max.bytes", 32 << 20);
    settings.put("consumer.max.poll.records", 2000);
    // A transaction's first batch is refused while the last one is still closing. Batches behind it
    // would fail too, each with an error in the broker's log, and be sent again.
    settings.put("producer.max.in.flight.requests.per.connection", 1);
    if (role == ClientRole.READER) {
      // It writes only to the relay, so no reader of the published topics needs the codec.
      settings.put("producer.compression.type", "lz4");
      // Several chunks to a request, since the broker's cost goes by requests.
      settings.put("producer.batch.size", 1 << 18);
    }
    Map<String, Object> given = instance.cluster().settings();
    // Kafka Streams would prefer Gemel's setting with a client's name to the user's without.
    settings
        .keySet()
        .removeIf(
            key -> given.containsKey(key.toString().replaceFirst("^(?:consumer|producer)\\.", "")));
    settings.putAll(given);
    settings.put("application.id", plan.application(instance.group()));
    settings.put("application.server", role.address(instance));
    settings.put("group.instance.id", role.id(instance));
    settings.put("group.protocol", "classic");
    settings.put("processing.guarantee", "exactly_once_v2");
    settings.put("task.assignor.class", ShardAssignor.class.getName());
    settings.put(ShardAssignor.RANK, rank);
    return settings;
  }

  /**
   * Gives producers transactional ids that are stable across restarts, which Kafka Streams does
   * only with persistent stores. A transaction left open by a crash is then fenced at once, and not
   * after its timeout.
   */
  private static final class Clients implements KafkaClientSupplier {
    private final String name;
    private final String topic;

    /** Gemel's id for each that Kafka Streams has proposed. A replaced producer keeps its id. */
    private final Map<Object, String> ids = new HashMap<>();

    Clients(String name, String topic) {
      this.name = name;
      this.topic = topic;
    }

    @Override
    public Admin getAdmin(Map<String, Object> settings) {
      return Admin.create(settings);
    }

    @Override
    public synchronized Producer<byte[], byte[]> getProducer(Map<String, Object> settings) {
      Map<String, Object> own = new HashMap<>(settings);
      own.computeIfPresent(
          "transactional.id",
          (key, proposed) -> ids.computeIfAbsent(proposed, id -> name + "-" + (ids.size() + 1)));
      return new KafkaProducer<>(own, new ByteArraySerializer(), new ByteArraySerializer());
    }

    @Override
    public KafkaConsumer<byte[], byte[]> getConsumer(Map<String, Object> settings) {
      return getRestoreConsumer(BatchingInterceptor.addTo(settings, topic));
    }

    @Override
    public KafkaConsumer<byte[], byte[]> getRestoreConsumer(Map<String, Object> settings) {
      return new KafkaConsumer<>(
          settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    @Override
    public KafkaConsumer<byte[], byte[]> getGlobalConsumer(Map<String, Object> settings) {
      return getRestoreConsumer(settings);
    }
  }
}
