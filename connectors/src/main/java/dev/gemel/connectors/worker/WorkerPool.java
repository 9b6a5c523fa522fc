package dev.gemel.connectors.worker;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.Cluster;
import dev.gemel.connectors.internal.kafka.Topic;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.StringDeserializer;

/** The topics through which some workers get their work. Records in them last a day. */
public final class WorkerPool {
  /** The most workers that can be busy at once. */
  static final int PARTITIONS = 48;

  private static final Map<String, String> SHORT_LIVED =
      Map.of("retention.ms", "86400000", "segment.ms", "3600000");

  private final Cluster cluster;
  private final String name;

  /** At these brokers, like {@code localhost:9092}. */
  public WorkerPool(String brokers, String name) {
    this(new Cluster(brokers), name);
  }

  /**
   * With client settings, as for SASL or TLS, from a properties file. {@code warnings} receives
   * those that are passed over.
   */
  public WorkerPool(String brokers, String name, Path settings, Consumer<String> warnings) {
    this(Cluster.of(brokers, settings, warnings), name);
  }

  private WorkerPool(Cluster cluster, String name) {
    this.cluster = cluster;
    this.name = name;
  }

  public String name() {
    return name;
  }

  Cluster cluster() {
    return cluster;
  }

  /** What each experiment starts from, in pieces. */
  Topic setups() {
    return new Topic(cluster, name + ".setups");
  }

  Topic shares() {
    return new Topic(cluster, name + ".shares");
  }

  Topic results() {
    return new Topic(cluster, name + ".results");
  }

  String application() {
    return name + "-workers";
  }

  void ensure() {
    cluster.ensure(List.of(setups(), results()), 1, SHORT_LIVED);
    cluster.ensure(List.of(shares()), PARTITIONS, SHORT_LIVED);
  }

  /**
   * A consumer of no group, for a topic of one partition. It starts at an offset, or at the end if
   * that is -1.
   */
  KafkaConsumer<String, byte[]> reader(Topic topic, long offset) {
    Map<String, Object> settings = cluster.settings();
    settings.putAll(Map.of("auto.offset.reset", "none", "fetch.max.wait.ms", 100));
    KafkaConsumer<String, byte[]> consumer =
        cluster.open(
            () ->
                new KafkaConsumer<>(
                    settings, new StringDeserializer(), new ByteArrayDeserializer()));
    TopicPartition partition = new TopicPartition(topic.name(), 0);
    consumer.assign(List.of(partition));
    consumer.seek(
        partition,
        offset >= 0
            ? offset
            : requireNonNull(consumer.endOffsets(List.of(partition)).get(partition)));
    return consumer;
  }
}
