package dev.gemel.connectors.internal.kafka;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Gives the records of one topic in {@link Bundle bundles}, since Kafka Streams spends more on a
 * record than a twin does on an event. The relay's records are chunks already, and wait in Kafka
 * while their twins are behind.
 *
 * <p>A bundle has the offset of its first record. Kafka Streams commits the offset of the first
 * record that it has not processed, or else the consumer's next one, so a commit never falls within
 * a bundle.
 */
public final class BundlingConsumer extends KafkaConsumer<byte[], byte[]> {
  private static final int FULL = 1 << 20;

  private final String topic;
  private final IntPredicate overrun;

  /** Paused for one poll only, since Kafka Streams pauses and resumes for reasons of its own. */
  private final Set<TopicPartition> waiting = new HashSet<>();

  /** {@code overrun} says which partitions of any other topic must wait. */
  public BundlingConsumer(Map<String, Object> settings, String topic, IntPredicate overrun) {
    super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.topic = topic;
    this.overrun = overrun;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    Set<TopicPartition> idle = paused();
    assignment().stream()
        .filter(
            partition ->
                !partition.topic().equals(topic)
                    && !idle.contains(partition)
                    && overrun.test(partition.partition()))
        .forEach(waiting::add);
    super.pause(waiting);
    ConsumerRecords<byte[], byte[]> polled;
    try {
      polled = super.poll(timeout);
    } finally {
      waiting.retainAll(assignment());
      resume(waiting);
      waiting.clear();
    }
    Map<TopicPartition, List<ConsumerRecord<byte[], byte[]>>> given = new LinkedHashMap<>();
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      given.put(partition, partition.topic().equals(topic) ? bundles(records) : records);
    }
    return new ConsumerRecords<>(given, polled.nextOffsets());
  }

  /** In a rebalance, Kafka Streams pauses partitions in the middle of a poll. They must stay so. */
  @Override
  public void pause(Collection<TopicPartition> partitions) {
    partitions.forEach(waiting::remove);
    super.pause(partitions);
  }

  private static List<ConsumerRecord<byte[], byte[]>> bundles(
      List<ConsumerRecord<byte[], byte[]>> records) {
    List<ConsumerRecord<byte[], byte[]>> bundles = new ArrayList<>();
    int from = 0;
    long bytes = 0;
    for (int to = 1; to <= records.size(); to++) {
      bytes += records.get(to - 1).serializedValueSize();
      if (bytes >= FULL || to == records.size()) {
        bundles.add(new Bundle(records.subList(from, to)).carrier());
        from = to;
        bytes = 0;
      }
    }
    return bundles;
  }
}
