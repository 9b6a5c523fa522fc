package dev.gemel.connectors.kafka;

import java.time.Duration;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Sends records to a topic, in order. Thread-safe. */
public final class Sender implements AutoCloseable {
  private final Topic topic;
  private final Producer<String, String> producer;

  public Sender(Topic topic) {
    this.topic = topic;
    Properties settings = topic.settings();
    settings.put("batch.size", 1 << 17);
    settings.put("max.request.size", 4 << 20);
    settings.put("max.block.ms", 15_000);
    settings.put("request.timeout.ms", 15_000);
    settings.put("delivery.timeout.ms", 30_000);
    // While a new partition finds its leader, a later batch could overtake one that is sent again.
    settings.put("max.in.flight.requests.per.connection", 1);
    producer = new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer());
  }

  /** Records that are sent together and confirmed together. */
  public final class Delivery {
    private final Map<Integer, Long> ends = new ConcurrentHashMap<>();
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    private Delivery() {}

    /** Queues a record; an empty key stands for none. */
    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes the outcome.
    public void send(String key, String value) {
      failIfFailed();
      producer.send(
          new ProducerRecord<>(topic.name(), key.isEmpty() ? null : key, value),
          (where, error) -> {
            if (error != null) {
              failure.compareAndSet(null, error);
            } else {
              ends.merge(where.partition(), where.offset() + 1, Math::max);
            }
          });
    }

    /**
     * Waits until Kafka has every record, and returns the offset after the last in each partition.
     */
    public Map<Integer, Long> confirm() {
      producer.flush();
      failIfFailed();
      return Map.copyOf(ends);
    }

    private void failIfFailed() {
      if (failure.get() != null) {
        throw new BrokerException(
            "not every event reached "
                + topic.name()
                + " at "
                + topic.brokers()
                + "; send them again",
            failure.get());
      }
    }
  }

  public Delivery begin() {
    return new Delivery();
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }
}
