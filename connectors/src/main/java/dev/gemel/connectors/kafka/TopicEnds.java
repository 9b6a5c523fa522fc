package dev.gemel.connectors.kafka;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;

/** Asks the broker how far a topic has been written. Thread-safe. */
final class TopicEnds implements AutoCloseable {
  private static final int PATIENCE_MS = 3000;

  private final Admin admin;
  private final Map<TopicPartition, OffsetSpec> latest = new HashMap<>();

  TopicEnds(Topic topic, List<TopicPartition> partitions) {
    admin = Admin.create(topic.settings());
    partitions.forEach(partition -> latest.put(partition, OffsetSpec.latest()));
  }

  /** The offset after the last record in each partition; empty if the broker does not answer. */
  Optional<Map<Integer, Long>> now() {
    try {
      var ends =
          admin
              .listOffsets(
                  latest,
                  new ListOffsetsOptions(IsolationLevel.READ_COMMITTED).timeoutMs(PATIENCE_MS))
              .all()
              .get();
      return Optional.of(
          ends.entrySet().stream()
              .collect(
                  Collectors.toMap(
                      end -> end.getKey().partition(), end -> end.getValue().offset())));
    } catch (ExecutionException e) {
      return Optional.empty();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return Optional.empty();
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }
}
