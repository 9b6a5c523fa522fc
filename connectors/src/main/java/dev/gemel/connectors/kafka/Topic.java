package dev.gemel.connectors.kafka;

import dev.gemel.twin.model.BadInputException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TopicExistsException;

/** A topic, and the brokers that have it: one {@code HOST:PORT}, or several with commas between. */
public record Topic(String brokers, String name) {
  private static final int PATIENCE_MS = 15_000;

  public Topic {
    if (!brokers.matches("[^,\\s]+:\\d{1,5}(?:,\\s*[^,\\s]+:\\d{1,5})*")) {
      throw new BadInputException(
          BadInputException.quote(brokers)
              + " is not a broker's address; write HOST:PORT, like localhost:9092");
    }
    if (!name.matches("(?!\\.\\.?$)[A-Za-z0-9._-]{1,249}")) {
      throw new BadInputException(
          BadInputException.quote(name)
              + " cannot name a topic; use up to 249 of a-z, A-Z, 0-9, '_', '.' and '-'");
    }
  }

  /** Creates it unless it exists, with one partition, so that events keep their order. */
  public void ensureExists() {
    Properties settings = settings();
    settings.put("default.api.timeout.ms", PATIENCE_MS);
    settings.put("request.timeout.ms", PATIENCE_MS);
    try (Admin admin = Admin.create(settings)) {
      if (!admin.listTopics().names().get().contains(name)) {
        NewTopic topic =
            new NewTopic(name, Optional.of(1), Optional.empty())
                .configs(Map.of("retention.ms", "-1"));
        admin.createTopics(List.of(topic)).all().get();
      }
    } catch (ExecutionException | KafkaException e) {
      if (!(e.getCause() instanceof TopicExistsException)) {
        throw new BrokerException(
            "cannot find or create the topic "
                + name
                + " at "
                + brokers
                + "; check the address, and that the broker runs",
            e);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BrokerException("interrupted while creating the topic " + name, null);
    }
  }

  Properties settings() {
    Properties settings = new Properties();
    settings.put("bootstrap.servers", brokers);
    settings.put("enable.metrics.push", false);
    return settings;
  }
}
