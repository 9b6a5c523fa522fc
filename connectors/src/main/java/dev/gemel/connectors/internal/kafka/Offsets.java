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
 * Asks Kafka how far topics have been written, and how far a group has read them. Not thread-safe.
 */
final class Offsets implements AutoCloseable {
  private static final int TIMEOUT_MS = 3000;
  private static final long STUCK_MS = 1000;

  /**
   * A committed offset, when it was first seen, and the end of the transaction markers after it.
   */
  private record Standing(long committed, long since, long clear) {}

  private final Cluster cluster;
  private final String group;
  private final Admin admin;
  private final Map<TopicPartition, Standing> standings = new HashMap<>();
  private @Nullable KafkaConsumer<byte[], byte[]> probe;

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
                          List.of(topic), new DescribeTopicsOptions().timeoutMs(TIMEOUT_MS))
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
                new ListOffsetsOptions(isolation).timeoutMs(TIMEOUT_MS))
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
            group, new ListConsumerGroupOffsetsOptions().timeoutMs(TIMEOUT_MS))
        .partitionsToOffsetAndMetadata()
        .get()
        .forEach((partition, at) -> committed.put(partition, at == null ? -1 : at.offset()));
    return committed;
  }

  /**
   * The offset before which the group has consumed every record. A group that restarts just before
   * a transaction marker never commits past it, so a stalled offset is probed for further records.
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
    if (probe != null) {
      probe.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private long nextRecord(TopicPartition partition, long from) {
    if (probe == null) {
      Map<String, Object> settings = cluster.settings("consumer");
      settings.put("isolation.level", "read_committed");
      settings.put("auto.offset.reset", "earliest");
      settings.put("max.poll.records", 1);
      settings.put("max.partition.fetch.bytes", 1 << 14);
      settings.put("fetch.max.wait.ms", 10);
      probe =
          cluster.open(
              () ->
                  new KafkaConsumer<>(
                      settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()));
    }
    probe.assign(List.of(partition));
    probe.seek(partition, from);
    List<ConsumerRecord<byte[], byte[]>> next =
        probe.poll(Duration.ofMillis(200)).records(partition);
    return next.isEmpty()
        ? probe.position(partition, Duration.ofMillis(TIMEOUT_MS))
        : next.get(0).offset();
  }
}
