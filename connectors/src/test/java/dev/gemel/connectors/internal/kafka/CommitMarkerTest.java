package dev.gemel.connectors.internal.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Guards the choice of Kafka's version against KAFKA-20734. The embedded broker's partitions are
 * without a leader for a moment after a crash; a second broker makes that moment last.
 */
@Timeout(value = 180, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CommitMarkerTest {
  private static final String TOPIC = "state";

  @TempDir Path folder;

  @Test
  void aCommitReachesAPartitionThatHadNoLeaderAtTheTime() throws Exception {
    try (Brokers kafka = new Brokers(folder);
        Admin admin = kafka.cluster.admin();
        var producer =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", kafka.cluster.brokers(), "transactional.id", "twin"),
                new StringSerializer(),
                new StringSerializer())) {
      // While the first broker is alone, so that it coordinates.
      producer.initTransactions();
      kafka.start(2);
      admin.createTopics(List.of(new NewTopic(TOPIC, Map.of(0, List.of(2))))).all().get();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(TOPIC, "learnt")).get();
      kafka.stop(2);

      producer.commitTransaction();

      kafka.start(2);
      assertThat(committed(kafka)).extracting(ConsumerRecord::value).containsExactly("learnt");
    }
  }

  private static Iterable<ConsumerRecord<String, String>> committed(Brokers kafka) {
    try (var consumer =
        new KafkaConsumer<>(
            Map.of(
                "bootstrap.servers", kafka.cluster.brokers(), "isolation.level", "read_committed"),
            new StringDeserializer(),
            new StringDeserializer())) {
      TopicPartition partition = new TopicPartition(TOPIC, 0);
      consumer.assign(List.of(partition));
      consumer.seek(partition, 0);
      return consumer.poll(Duration.ofSeconds(30));
    }
  }
}
