package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.gemel.twin.model.BadInputException;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.jspecify.annotations.Nullable;

/**
 * Posts the records of the topics of alerts to an address, each at least once and in order. The
 * instances of a group share one consumer group, so one of them does it.
 */
public final class Webhook implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(10);
  private static final long MAX_BACKOFF_MS = 30_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final URI address;
  private final Consumer<String> warnings;
  private final KafkaConsumer<String, String> consumer;
  private final HttpClient client =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(TIMEOUT).build();
  private final Thread thread = new Thread(this::follow, "webhook");
  private long backoff;

  /** A new group begins with the alerts that are published from now on. The topics must exist. */
  public Webhook(URI address, Instance instance, List<ServingPlan> plans) {
    this.address = address;
    warnings = instance.warnings();
    Map<String, Object> settings = instance.cluster().settings("consumer");
    settings.putAll(
        Map.of(
            "group.id",
            instance.group() + ".webhook",
            "isolation.level",
            "read_committed",
            "enable.auto.commit",
            false,
            "auto.offset.reset",
            "earliest",
            "max.poll.records",
            1,
            "session.timeout.ms",
            10_000));
    consumer =
        instance
            .cluster()
            .open(
                () ->
                    new KafkaConsumer<>(
                        settings, new StringDeserializer(), new StringDeserializer()));
    List<String> topics =
        plans.stream().map(plan -> OutputTopic.ALERTS.topic(plan.name())).toList();
    Map<TopicPartition, Long> ends =
        consumer.endOffsets(
            topics.stream()
                .flatMap(topic -> consumer.partitionsFor(topic).stream())
                .map(each -> new TopicPartition(each.topic(), each.partition()))
                .toList());
    consumer.subscribe(
        topics,
        new ConsumerRebalanceListener() {
          @Override
          public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
            Map<TopicPartition, OffsetAndMetadata> committed =
                consumer.committed(Set.copyOf(partitions));
            for (TopicPartition partition : partitions) {
              if (committed.get(partition) == null) {
                consumer.seek(partition, ends.getOrDefault(partition, 0L));
                consumer.commitSync(
                    Map.of(partition, new OffsetAndMetadata(ends.getOrDefault(partition, 0L))));
              }
            }
          }

          @Override
          public void onPartitionsRevoked(Collection<TopicPartition> partitions) {}
        });
    thread.setDaemon(true);
    thread.start();
  }

  /** No message shows more of an address than its host, since the rest is often a secret. */
  public static URI address(String text) {
    try {
      return HttpRequest.newBuilder(URI.create(text.strip())).build().uri();
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          "--webhook: this is no address; write one like https://alerts.example.org/hook");
    }
  }

  @Override
  public void close() {
    thread.interrupt();
    try {
      thread.join(TIMEOUT.toMillis());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void follow() {
    try {
      while (true) {
        Optional<String> trouble = forward();
        if (trouble.isPresent() && backoff == 0) {
          warnings.accept(
              "alerts do not reach the webhook at "
                  + address.getHost()
                  + " ("
                  + trouble.get()
                  + "); still trying");
        }
        backoff = trouble.isEmpty() ? 0 : Math.min(MAX_BACKOFF_MS, 2 * backoff + 500);
        Thread.sleep(backoff);
      }
    } catch (InterruptedException | InterruptException e) {
      Thread.interrupted();
      consumer.close(CloseOptions.timeout(Duration.ofSeconds(2)));
    }
  }

  /** Returns what went wrong, if an alert must be tried again. */
  private Optional<String> forward() throws InterruptedException {
    try {
      for (ConsumerRecord<String, String> record : consumer.poll(Duration.ofSeconds(1))) {
        Optional<String> trouble = post(record.value());
        if (trouble.isPresent()) {
          consumer.seek(new TopicPartition(record.topic(), record.partition()), record.offset());
          return trouble;
        }
        consumer.commitSync();
      }
      return Optional.empty();
    } catch (InterruptException e) {
      throw e;
    } catch (KafkaException e) {
      return Optional.of("Kafka: " + e.getClass().getSimpleName());
    }
  }

  private Optional<String> post(@Nullable String alert) throws InterruptedException {
    try {
      int status =
          client
              .send(
                  HttpRequest.newBuilder(address)
                      .timeout(TIMEOUT)
                      .header("Content-Type", "application/json")
                      .POST(HttpRequest.BodyPublishers.ofString(withText(alert)))
                      .build(),
                  HttpResponse.BodyHandlers.discarding())
              .statusCode();
      if (status >= 500 || status == 408 || status == 429) {
        return Optional.of("status " + status);
      } else if (status >= 300) {
        warnings.accept(
            "the webhook at "
                + address.getHost()
                + " refused an alert with status "
                + status
                + "; it stays in its topic, so check the address");
      }
    } catch (JsonProcessingException e) {
      warnings.accept(
          "a topic of alerts holds a record that is not JSON, which the webhook does not get");
    } catch (IOException e) {
      return Optional.of(e.getClass().getSimpleName());
    }
    return Optional.empty();
  }

  /** Chat services show the key {@code text}, and read markup in angle brackets. */
  private static String withText(@Nullable String alert) throws JsonProcessingException {
    ObjectNode json = JSON.readValue(requireNonNullElse(alert, ""), ObjectNode.class);
    String text =
        json.path("twin").asText()
            + ", "
            + json.path("name").asText()
            + " ("
            + json.path("state").asText()
            + "): "
            + json.path("message").asText();
    return json.put("text", text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"))
        .toString();
  }
}
