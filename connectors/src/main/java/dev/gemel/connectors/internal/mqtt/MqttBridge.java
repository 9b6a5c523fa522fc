package dev.gemel.connectors.internal.mqtt;

import static dev.gemel.twin.model.BadInputException.quote;

import com.hivemq.client.mqtt.MqttGlobalPublishFilter;
import com.hivemq.client.mqtt.datatypes.MqttQos;
import com.hivemq.client.mqtt.datatypes.MqttTopicFilter;
import com.hivemq.client.mqtt.mqtt3.Mqtt3AsyncClient;
import com.hivemq.client.mqtt.mqtt3.Mqtt3Client;
import com.hivemq.client.mqtt.mqtt3.Mqtt3ClientBuilder;
import com.hivemq.client.mqtt.mqtt3.message.publish.Mqtt3Publish;
import dev.gemel.connectors.internal.decode.RawRecord;
import dev.gemel.connectors.internal.kafka.BrokerException;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.kafka.Topic;
import dev.gemel.twin.model.BadInputException;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * Copies an MQTT broker's messages to a Kafka topic. It has a persistent session, and acknowledges
 * a message only once Kafka has it, so none is lost. One that comes twice is a duplicate to the
 * twin.
 */
public final class MqttBridge implements AutoCloseable {
  private static final Pattern ADDRESS =
      Pattern.compile(
          "^(tcp|mqtt|ssl|mqtts)://(?:([^:]*)(?::(.*))?@)?\\[?([\\w.:-]+?)]?(?::(\\d{1,5}))?/?$");
  private static final int MAX_BYTES = 900_000;
  private static final int MAX_QUEUED = 1000;

  /** The broker and what to take from it. Making one checks both. */
  public record Subscription(String address, List<String> filters) {
    public Subscription {
      Matcher parts = ADDRESS.matcher(address);
      if (!parts.matches()
          || (parts.group(5) != null && Integer.parseInt(parts.group(5)) > 65_535)) {
        throw new BadInputException(
            "--mqtt: write an address like tcp://localhost:1883 or ssl://USER:PASSWORD@HOST:8883");
      } else if (filters.isEmpty()) {
        throw new BadInputException(
            "--mqtt needs the topics to follow; add one like --mqtt-topic 'plant/#'");
      }
      for (String filter : filters) {
        try {
          MqttTopicFilter.of(filter);
        } catch (IllegalArgumentException e) {
          throw new BadInputException(
              "--mqtt-topic: "
                  + quote(filter)
                  + " is no filter; write one like plant/+/state or plant/#");
        }
      }
    }

    @Override
    public String toString() {
      return address.replaceFirst("//.*@", "//");
    }
  }

  private final BlockingQueue<Mqtt3Publish> queue = new ArrayBlockingQueue<>(MAX_QUEUED);
  private final Sender sender;
  private final String key;
  private final Consumer<String> warnings;
  private final Mqtt3AsyncClient client;
  private final Thread thread = new Thread(this::forward, "mqtt");
  private final String broker;
  private volatile @Nullable String trouble;
  private volatile boolean subscribed;
  private volatile boolean closed;

  /**
   * @param id must stay the same over restarts, since the broker keeps messages under it
   * @param key of the records, so that they keep their order
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The listeners take the outcomes.
  public MqttBridge(
      Subscription subscription, String id, Topic topic, String key, Consumer<String> warnings) {
    this.key = key;
    this.warnings = warnings;
    broker = "the MQTT broker at " + subscription;
    sender = new Sender(topic);
    client =
        builder(subscription.address)
            .identifier(id)
            .automaticReconnect()
            .initialDelay(200, TimeUnit.MILLISECONDS)
            .maxDelay(3, TimeUnit.SECONDS)
            .applyAutomaticReconnect()
            .addConnectedListener(context -> report(null))
            .addDisconnectedListener(
                context -> {
                  context.getReconnector().reconnect(!closed);
                  report(
                      broker
                          + (String.valueOf(context.getCause().getMessage()).contains("CONNACK")
                              ? " refuses the connection; check the login"
                              : " does not answer"));
                })
            .buildAsync();
    client.publishes(MqttGlobalPublishFilter.ALL, this::take, true);
    CompletableFuture.allOf(
            subscription.filters.stream()
                .map(
                    filter ->
                        client
                            .subscribeWith()
                            .topicFilter(filter)
                            .qos(MqttQos.AT_LEAST_ONCE)
                            .send())
                .toArray(CompletableFuture<?>[]::new))
        .whenComplete(
            (nothing, failure) -> {
              subscribed = failure == null;
              if (failure != null) {
                report(
                    broker + " refuses a subscription; check --mqtt-topic, and the login's rights");
              }
            });
    client.connectWith().cleanSession(false).keepAlive(20).send();
    thread.setDaemon(true);
    thread.start();
  }

  private static Mqtt3ClientBuilder builder(String address) {
    MatchResult parts = ADDRESS.matcher(address).results().findFirst().orElseThrow();
    boolean secure = parts.group(1).equals("ssl") || parts.group(1).equals("mqtts");
    Mqtt3ClientBuilder builder =
        Mqtt3Client.builder()
            .serverHost(parts.group(4))
            .serverPort(
                parts.group(5) != null ? Integer.parseInt(parts.group(5)) : secure ? 8883 : 1883);
    if (parts.group(2) != null) {
      String password =
          parts.group(3) != null
              ? decoded(parts.group(3))
              : System.getenv().getOrDefault("GEMEL_MQTT_PASSWORD", "");
      builder =
          builder
              .simpleAuth()
              .username(decoded(parts.group(2)))
              .password(password.getBytes(StandardCharsets.UTF_8))
              .applySimpleAuth();
    }
    return secure ? builder.sslWithDefaultConfig() : builder;
  }

  private static String decoded(String text) {
    return URLDecoder.decode(
        text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
  }

  /** Why messages are not coming in, if they are not. */
  public Optional<String> trouble() {
    return Optional.ofNullable(trouble)
        .or(() -> Optional.of("subscribing to " + broker).filter(text -> !subscribed));
  }

  private void report(@Nullable String now) {
    if (!closed && !Objects.equals(now, trouble)) {
      warnings.accept(
          now == null ? "messages come from " + broker + " again" : now + "; still trying");
    }
    trouble = now;
  }

  private void take(Mqtt3Publish message) {
    try {
      while (!closed && !queue.offer(message, 1, TimeUnit.SECONDS)) {
        Thread.onSpinWait();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void forward() {
    List<Mqtt3Publish> batch = new ArrayList<>();
    try {
      while (!closed) {
        batch.add(queue.take());
        queue.drainTo(batch);
        for (boolean first = true; !send(batch, first); first = false) {
          Thread.sleep(1000);
        }
        batch.forEach(Mqtt3Publish::acknowledge);
        batch.clear();
      }
    } catch (InterruptedException | InterruptException e) {
      // What is not acknowledged comes again in the next session.
    }
  }

  private boolean send(List<Mqtt3Publish> batch, boolean warns) {
    try {
      Sender.Delivery delivery = sender.begin("");
      for (Mqtt3Publish message : batch) {
        byte[] payload = message.getPayloadAsBytes();
        // Kafka would refuse it for ever. The note becomes a dead letter in its place.
        byte[] value =
            payload.length <= MAX_BYTES
                ? payload
                : ("an MQTT message of over " + MAX_BYTES + " bytes")
                    .getBytes(StandardCharsets.UTF_8);
        delivery.send(key, value, Map.of(RawRecord.MQTT_TOPIC, message.getTopic().toString()));
      }
      delivery.confirm();
      return true;
    } catch (BrokerException e) {
      if (warns && !closed) {
        warnings.accept("MQTT messages wait with their broker: " + e.getMessage());
      }
      return false;
    }
  }

  @Override
  public void close() {
    closed = true;
    thread.interrupt();
    client
        .disconnect()
        .completeOnTimeout(null, 2, TimeUnit.SECONDS)
        .exceptionally(notConnected -> null)
        .join();
    sender.close();
  }
}
