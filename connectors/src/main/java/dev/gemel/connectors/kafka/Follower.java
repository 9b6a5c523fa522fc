package dev.gemel.connectors.kafka;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.log.EventJson;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.model.BadInputException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.WakeupException;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * Feeds a twin from the start of a topic, on a thread of its own. While several partitions have a
 * backlog, their events are merged by time.
 */
public final class Follower implements AutoCloseable {
  private static final int MOST_BUFFERED = 10_000;

  /** One partition: what has been fetched from it and not yet given to the twin. */
  private static final class Lane {
    final TopicPartition partition;
    final String prefix;
    final EventJson json;
    final ArrayDeque<Event> events = new ArrayDeque<>();

    Lane(TopicPartition partition, ZoneId zone) {
      this.partition = partition;
      prefix = "topic " + partition.topic() + ", partition " + partition.partition() + ", offset ";
      json = new EventJson(zone);
    }

    /** The earliest of the next few, so that one wrong date does not hold the partition back. */
    long nextTime() {
      return events.stream().limit(4).mapToLong(Event::time).min().orElse(Long.MAX_VALUE);
    }
  }

  private final Twin twin;
  private final Consumer<String> rejections;
  private final KafkaConsumer<String, String> consumer;
  private final Map<Integer, Lane> lanes = new TreeMap<>();
  private final Map<Integer, Long> backlogEnds = new HashMap<>();
  private final Map<Integer, Long> done = new HashMap<>();
  private final CompletableFuture<Void> stopped = new CompletableFuture<>();

  private final TopicEnds ends;

  /** The topic must exist. {@code rejections} hears why each bad event was skipped. */
  public Follower(Topic topic, Twin twin, Consumer<String> rejections) {
    this.twin = twin;
    this.rejections = rejections;
    Properties settings = topic.settings();
    settings.put("auto.offset.reset", "earliest");
    settings.put("isolation.level", "read_committed");
    settings.put("max.poll.records", 5000);
    settings.put("fetch.max.wait.ms", 100);
    consumer = new KafkaConsumer<>(settings, new StringDeserializer(), new StringDeserializer());
    List<TopicPartition> partitions =
        consumer.partitionsFor(topic.name()).stream()
            .map(info -> new TopicPartition(topic.name(), info.partition()))
            .toList();
    partitions.forEach(
        partition -> lanes.put(partition.partition(), new Lane(partition, twin.model().zone())));
    consumer.assign(partitions);
    ends = new TopicEnds(topic, partitions);
    consumer
        .endOffsets(partitions)
        .forEach((partition, end) -> backlogEnds.put(partition.partition(), end));
    new Thread(this::follow, "follow-" + topic.name()).start();
  }

  /** Whether it is running, and has worked through all that the topic held when it started. */
  public boolean isReady() {
    return !stopped.isDone() && lag(backlogEnds) == 0;
  }

  /** The offset after the last record in each partition; empty if the broker does not answer. */
  public Optional<Map<Integer, Long>> topicEnds() {
    return ends.now();
  }

  /** How many records before these offsets the twin has yet to get. */
  public synchronized long lag(Map<Integer, Long> offsets) {
    return offsets.entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - done.getOrDefault(end.getKey(), 0L)))
        .sum();
  }

  /** Completes when it has stopped, exceptionally if that was a failure. */
  public CompletableFuture<Void> stopped() {
    return stopped;
  }

  /** Waits until the twin has had the records before these offsets; false if that took too long. */
  public synchronized boolean await(Map<Integer, Long> offsets, Duration patience)
      throws InterruptedException {
    long deadline = System.nanoTime() + patience.toNanos();
    while (lag(offsets) > 0 && deadline - System.nanoTime() > 0) {
      TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
    }
    return lag(offsets) == 0;
  }

  @Override
  public void close() {
    ends.close();
    consumer.wakeup();
    stopped.exceptionally(failure -> null).join();
  }

  private void follow() {
    try (consumer) {
      while (true) {
        consumer.poll(Duration.ofMillis(100)).forEach(this::buffer);
        feed();
        publishProgress();
      }
    } catch (WakeupException e) {
      stopped.complete(null);
    } catch (RuntimeException | Error e) {
      stopped.completeExceptionally(e);
    }
  }

  private void buffer(ConsumerRecord<String, String> record) {
    Lane lane = requireNonNull(lanes.get(record.partition()));
    try {
      lane.events.addAll(
          lane.json.read(
              record.value() == null ? "" : record.value(),
              new Event.Origin(lane.prefix, record.offset())));
    } catch (BadInputException e) {
      twin.reject(requireNonNull(e.getMessage()));
      rejections.accept(requireNonNull(e.getMessage()));
    }
  }

  /**
   * Stops as soon as a partition with a backlog runs dry, since its next event may be the earliest.
   */
  private void feed() {
    List<Lane> behind =
        lanes.values().stream()
            .filter(lane -> consumer.currentLag(lane.partition).orElse(1) > 0)
            .toList();
    while (lanes.size() == 1 || behind.stream().noneMatch(lane -> lane.events.isEmpty())) {
      Event next =
          Collections.min(lanes.values(), Comparator.comparingLong(Lane::nextTime)).events.poll();
      if (next == null) {
        return;
      }
      twin.offer(next).ifPresent(rejections);
    }
  }

  private void publishProgress() {

    Map<Integer, Long> reached = new HashMap<>();
    for (Lane lane : lanes.values()) {
      // Until the lag is known, asking for the position could block.
      if (consumer.currentLag(lane.partition).isPresent()) {
        reached.put(
            lane.partition.partition(),
            lane.events.isEmpty()
                ? consumer.position(lane.partition)
                : lane.events.getFirst().origin().number());
      }
      if (lane.events.size() > MOST_BUFFERED) {
        consumer.pause(List.of(lane.partition));
      } else {
        consumer.resume(List.of(lane.partition));
      }
    }

    synchronized (this) {
      done.putAll(reached);
      notifyAll();
    }
  }
}
