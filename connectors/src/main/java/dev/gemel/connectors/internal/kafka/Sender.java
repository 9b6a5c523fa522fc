package dev.gemel.connectors.internal.kafka;

import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.KafkaStorageException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.StringSerializer;
import org.jspecify.annotations.Nullable;

/** Sends records to a topic, in order. Thread-safe. */
public final class Sender implements AutoCloseable {
  /** The header that names the site of a record whose value does not. */
  public static final String SITE = "site";

  private final Topic topic;
  private final Producer<String, byte[]> producer;

  public Sender(Topic topic) {
    this.topic = topic;
    Map<String, Object> settings = topic.cluster().settings("producer");
    settings.put("acks", "all");
    settings.put("enable.idempotence", true);
    settings.putIfAbsent("batch.size", 1 << 17);
    settings.putIfAbsent("max.request.size", 4 << 20);
    settings.putIfAbsent("max.block.ms", 15_000);
    // Kafka wants room for a whole request, which the user may have made longer.
    settings.putIfAbsent(
        "delivery.timeout.ms",
        Stream.of("request.timeout.ms", "linger.ms")
                .map(key -> String.valueOf(settings.get(key)))
                .filter(value -> value.matches("\\d{1,8}"))
                .mapToInt(Integer::parseInt)
                .sum()
            + 30_000);
    settings.putIfAbsent("request.timeout.ms", 15_000);
    // While a new partition finds its leader, a later batch could overtake one that is sent again.
    settings.putIfAbsent("max.in.flight.requests.per.connection", 1);
    producer =
        topic
            .cluster()
            .open(
                () ->
                    new KafkaProducer<>(
                        settings, new StringSerializer(), new ByteArraySerializer()));
  }

  /** Records that are sent together and confirmed together. */
  public final class Delivery {
    private final String site;
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

    private Delivery(String site) {
      this.site = site;
    }

    /** Queues a record; an empty key stands for none. */
    public void send(String key, String value) {
      send(key, value.getBytes(StandardCharsets.UTF_8), Map.of());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The callback takes the outcome.
    public void send(String key, byte[] value, Map<String, String> headers) {
      failIfFailed();
      var record = new ProducerRecord<>(topic.name(), key.isEmpty() ? null : key, value);
      headers.forEach(
          (name, text) -> record.headers().add(name, text.getBytes(StandardCharsets.UTF_8)));
      if (!site.isEmpty()) {
        record.headers().add(SITE, site.getBytes(StandardCharsets.UTF_8));
      }
      producer.send(
          record,
          (where, error) -> {
            if (error != null) {
              failure.compareAndSet(null, error);
            }
          });
    }

    /** Waits until Kafka has every record. */
    public void confirm() {
      producer.flush();
      failIfFailed();
    }

    private void failIfFailed() {
      if (failure.get() != null) {
        throw topic
            .cluster()
            .failure(
                "not every event reached " + topic.name() + " at " + topic.cluster().brokers(),
                failure.get() instanceof KafkaStorageException
                    ? "the broker's disk is full or has failed; free some space, and send them"
                        + " again"
                    : "send them again",
                failure.get());
      }
    }
  }

  /** The records are for this site, unless it is empty or they name their own. */
  public Delivery begin(String site) {
    topic.cluster().requireRoom();
    return new Delivery(site);
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(5));
  }
}
