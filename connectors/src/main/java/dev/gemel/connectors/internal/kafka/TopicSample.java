package dev.gemel.connectors.internal.kafka;

import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.twin.model.BadInputException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.PartitionInfo;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** Reads the latest records of a topic, without joining a group. */
public final class TopicSample {
  private static final Duration TIMEOUT = Duration.ofSeconds(15);

  private TopicSample() {}

  /** At most about so many, partition by partition. Tombstones are left out. */
  public static List<RawRecord> latest(Topic topic, int most) {
    Map<String, Object> settings = topic.cluster().settings("consumer");
    settings.put("isolation.level", "read_committed");
    settings.put("allow.auto.create.topics", false);
    try (KafkaConsumer<byte[], byte[]> consumer =
        topic
            .cluster()
            .open(
                () ->
                    new KafkaConsumer<>(
                        settings, new ByteArrayDeserializer(), new ByteArrayDeserializer()))) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic.name(), TIMEOUT).stream()
              .map(PartitionInfo::partition)
              .sorted()
              .map(number -> new TopicPartition(topic.name(), number))
              .toList();
      if (partitions.isEmpty()) {
        throw new BadInputException(
            "there is no topic "
                + topic.name()
                + " at "
                + topic.cluster().brokers()
                + "; check --topic");
      }
      Map<TopicPartition, Long> starts = consumer.beginningOffsets(partitions, TIMEOUT);
      List<RawRecord> records = new ArrayList<>();
      Map<TopicPartition, Long> ends = consumer.endOffsets(partitions, TIMEOUT);
      for (TopicPartition partition : partitions) {
        long end = ends.getOrDefault(partition, 0L);
        consumer.assign(List.of(partition));
        consumer.seek(
            partition,
            Math.max(starts.getOrDefault(partition, 0L), end - most / partitions.size()));
        for (long at = consumer.position(partition); at < end; at = consumer.position(partition)) {
          for (ConsumerRecord<byte[], byte[]> record : consumer.poll(TIMEOUT)) {
            Optional.ofNullable(BatchingInterceptor.content(record)).ifPresent(records::add);
          }
          if (consumer.position(partition) == at) {
            throw new KafkaException("no records came");
          }
        }
      }
      return records;
    } catch (KafkaException e) {
      throw topic
          .cluster()
          .failure(
              "cannot read " + topic.name() + " at " + topic.cluster().brokers(),
              "check the address, and that the broker runs",
              e);
    }
  }
}
