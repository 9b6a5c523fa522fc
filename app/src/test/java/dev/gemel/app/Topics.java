package dev.gemel.app;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;

/** A broker's topics of one partition, through Kafka's own clients, as a user reaches them. */
record Topics(String broker) {
  record Published(String key, JsonNode value) {}

  /** The committed records. */
  List<Published> read(String topic) throws IOException {
    Map<String, Object> settings =
        Map.of(
            "bootstrap.servers", broker,
            "isolation.level", "read_committed",
            "auto.offset.reset", "earliest");
    TopicPartition partition = new TopicPartition(topic, 0);
    List<Published> records = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer())) {
      consumer.assign(List.of(partition));
      long end = consumer.endOffsets(List.of(partition)).get(partition);
      while (consumer.position(partition) < end) {
        for (var record : consumer.poll(Duration.ofMillis(100))) {
          records.add(new Published(record.key(), new ObjectMapper().readTree(record.value())));
        }
      }
    }
    return records;
  }

  /** The committed records, once there is one; none if a minute passes without. */
  List<Published> await(String topic) throws IOException, InterruptedException {
    long deadline = System.nanoTime() + Duration.ofMinutes(1).toNanos();
    List<Published> records = read(topic);
    while (records.isEmpty() && deadline - System.nanoTime() > 0) {
      Thread.sleep(300);
      records = read(topic);
    }
    return records;
  }

  /** Deletes all records, as retention does in time. */
  void truncate(String topic) throws InterruptedException, ExecutionException {
    try (Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", broker))) {
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(-1)))
          .all()
          .get();
    }
  }
}
