package dev.gemel.connectors.live;

import dev.gemel.connectors.kafka.Follower;
import dev.gemel.connectors.kafka.Sender;
import dev.gemel.connectors.kafka.Topic;
import dev.gemel.connectors.model.ModelFile;
import dev.gemel.twin.Twin;
import dev.gemel.twin.forecast.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** A model, its twin, and the topic that feeds it. Every event takes the way through Kafka. */
public final class LiveTwin implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  private final ModelFile file;
  private final Topic topic;
  private final Twin twin;
  private final Follower follower;
  private final Sender sender;

  /** Creates the topic if need be, and starts to follow it. Rejections go to {@code warnings}. */
  public LiveTwin(ModelFile file, Topic topic, Consumer<String> warnings) {
    this.file = file;
    this.topic = topic;
    topic.ensureExists();
    twin = new Twin(file.model());
    follower = new Follower(topic, twin, new Throttle(warnings));
    sender = new Sender(topic);
  }

  public String name() {
    return file.model().name();
  }

  public ModelFile file() {
    return file;
  }

  public Topic topic() {
    return topic;
  }

  public Twin twin() {
    return twin;
  }

  public Follower follower() {
    return follower;
  }

  /** The twin now; before its first event, an empty system under the priors. */
  public Snapshot present() {
    return twin.time().isPresent()
        ? twin.snapshot()
        : new Twin(file.model()).snapshot(Instant.EPOCH);
  }

  /**
   * Writes records to the topic. Returns when Kafka has them and the twin has seen them, or false
   * if the twin is too far behind to wait for.
   */
  public boolean submit(List<String> records) throws InterruptedException {
    Sender.Delivery delivery = sender.begin();
    records.forEach(record -> delivery.send("", record));
    return follower.await(delivery.confirm(), PATIENCE);
  }

  /** Waits until the twin has had all that the topic holds now. Returns a warning if it has not. */
  public Optional<String> catchUp() throws InterruptedException {
    Map<Integer, Long> ends = follower.topicEnds().orElse(null);
    if (ends == null) {
      return Optional.of(
          "Kafka at " + topic.brokers() + " does not answer, so the twin may be missing events");
    }
    return follower.await(ends, PATIENCE)
        ? Optional.empty()
        : Optional.of(
            "the twin has yet to read "
                + follower.lag(ends)
                + " records of "
                + topic.name()
                + "; ask again later");
  }

  @Override
  public void close() {
    sender.close();
    follower.close();
  }
}
