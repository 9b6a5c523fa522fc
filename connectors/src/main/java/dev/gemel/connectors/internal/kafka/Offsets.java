package dev.gemel.connectors.internal.kafka;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListConsumerGroupOffsetsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Asks Kafka how far topics have been written, and how far a group has read them. It is for one
 * thread.
 */
final class Offsets implements AutoCloseable {
  private static final int PATIENCE_MS = 3000;
  private static final long STUCK_MS = 1000;

  /**
   * Where the group stands in a partition, since when, and up to where nothing follows but the
   * marks of transactions.
   */
  private record Standing(long committed, long since, long clear) {}

  private final Cluster cluster;
  private final String group;
  private final Admin admin;
  private final Map<TopicPartition, Standing> standings = new HashMap<>();
  private @Nullable KafkaConsumer<byte[], byte[]> scout;

  Offsets(Cluster cluster, String group) {
    this.cluster = cluster;
    this.group = group;
    admin = cluster.admin();
  }

  /** None if the topic does not exist yet. */
  List<TopicPartition> partitions(String topic) throws ExecutionException, InterruptedException {
    try {
      int count =
          requireNonNull(
                  admin
                      .describeTopics(
                          List.of(topic), new DescribeTopicsOptions().timeoutMs(PATIENCE_MS))
                      .allTopicNames()
                      .get()
                      .get(topic))
              .partitions()
              .size();
      return IntStream.range(0, count)
          .mapToObj(number -> new TopicPartition(topic, number))
          .toList();
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UnknownTopicOrPartitionException) {
        return List.of();
      }
      throw e;
    }
  }

  long[] list(List<TopicPartition> partitions, OffsetSpec which, IsolationLevel isolation)
      throws ExecutionException, InterruptedException {
    var found =
        admin
            .listOffsets(
                partitions.stream()
                    .collect(Collectors.toMap(partition -> partition, partition -> which)),
                new ListOffsetsOptions(isolation).timeoutMs(PATIENCE_MS))
            .all()
            .get();
    return partitions.stream()
        .mapToLong(partition -> requireNonNull(found.get(partition)).offset())
        .toArray();
  }

  Map<TopicPartition, Long> committed() throws ExecutionException, InterruptedException {
    Map<TopicPartition, Long> committed = new HashMap<>();
    admin
        .listConsumerGroupOffsets(
            group, new ListConsumerGroupOffsetsOptions().timeoutMs(PATIENCE_MS))
        .partitionsToOffsetAndMetadata()
        .get()
        .forEach((partition, at) -> committed.put(partition, at == null ? -1 : at.offset()));
    return committed;
  }

  /**
   * The offset before which the group has had every record. A group that restarts just short of a
   * transaction's mark never commits past it, so where it seems stuck, what follows is looked at.
   */
  long reached(TopicPartition partition, long committed, long end, long now) {
    Standing last = standings.get(partition);
    Standing standing =
        last == null || last.committed != committed
            ? new Standing(committed, now, committed)
            : last;
    if (standing.clear >= end) {
      standing = new Standing(committed, now, standing.clear);
    } else if (now - standing.since > STUCK_MS) {
      standing = new Standing(committed, now, nextRecord(partition, standing.clear));
    }
    standings.put(partition, standing);
    return standing.clear;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
    if (scout != null) {
      scout.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private long nextRecord(TopicPartition partition, long from) {
    if (scout == null) {
      Map<String, Object> settings = cluster.settings();
      settings.putAll(
          Map.of(
              "isolation.level",
              "read_committed",
              "auto.offset.reset",
              "earliest",
              "max.poll.records",
              1,
              "max.partition.fetch.bytes",
              1 << 14,
              "fetch.max.wait.ms",
              10));
      scout =
          cluster.open(
              () ->
                  new KafkaConsumer<>(
                      settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }
    scout.assign(List.of(partition));
    scout.seek(partition, from);
    List<ConsumerRecord<byte[], byte[]>> next =
        scout.poll(Duration.ofMillis(200)).records(partition);
    return next.isEmpty()
        ? scout.position(partition, Duration.ofMillis(PATIENCE_MS))
        : next.get(0).offset();
  }
}
