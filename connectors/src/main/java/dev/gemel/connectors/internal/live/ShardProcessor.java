package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.streams.processor.Cancellable;
import org.apache.kafka.streams.processor.PunctuationType;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** The second stage: connects a shard to its task, its store and its output topics. */
final class ShardProcessor implements Processor<String, byte[], String, Publication> {
  static final String STORE = "state";

  private static final Duration TICK = Duration.ofMillis(20);

  /** Far below the time that a transaction may take. */
  private static final Duration BUDGET = Duration.ofMillis(200);

  /**
   * The budget of all overrun shards together. A processor cannot pause its partition, so working
   * longer on each chunk is the backpressure that keeps a backlog in Kafka.
   */
  private static final Duration OVERRUN_BUDGET = Duration.ofSeconds(6);

  private final Shard.Context shared;
  private final CommitPolicy commits;
  private final Map<Integer, Shard> shards;
  private final Consumer<Publication> rejections;
  private @Nullable ProcessorContext<String, Publication> context;
  private CommitPolicy.@Nullable Task task;
  private @Nullable Shard shard;
  private @Nullable Cancellable ticking;

  /** Nanoseconds since the last tick. Kafka Streams may give many records before it can commit. */
  private long spent;

  /** The shard stands in {@code shards} while it is open. */
  ShardProcessor(
      Shard.Context shared,
      CommitPolicy commits,
      Map<Integer, Shard> shards,
      Consumer<Publication> rejections) {
    this.shared = shared;
    this.commits = commits;
    this.shards = shards;
    this.rejections = rejections;
  }

  @Override
  public void init(ProcessorContext<String, Publication> given) {
    context = given;
    task = commits.of(given);
    KeyValueStore<String, byte[]> store = given.getStateStore(STORE);
    List<Map.Entry<String, byte[]>> records = new ArrayList<>();
    try (KeyValueIterator<String, byte[]> all = store.all()) {
      all.forEachRemaining(record -> records.add(Map.entry(record.key, record.value)));
    }
    shard = new Shard(shared, records.iterator(), store::put, this::publish);
    shards.put(given.taskId().partition(), shard);
    tickWhileBusy();
  }

  @Override
  public void process(Record<String, byte[]> record) {
    long began = System.nanoTime();
    Duration budget =
        requireNonNull(shard).isOverrun() ? OVERRUN_BUDGET.dividedBy(shards.size()) : BUDGET;
    shard.take(record.value(), budget.minusNanos(spent));
    spent += System.nanoTime() - began;
    requireNonNull(task).worked();
    tickWhileBusy();
  }

  @Override
  public void close() {
    stopTicking();
    if (shard != null) {
      shards.remove(requireNonNull(context).taskId().partition(), shard);
      shard.close();
      shard = null;
    }
  }

  private void publish(Publication publication) {
    if (publication.output() == OutputTopic.REJECTED) {
      rejections.accept(publication);
    }
    requireNonNull(context)
        .forward(new Record<>(publication.twin(), publication, System.currentTimeMillis()));
  }

  /** Every tick makes Kafka Streams commit, which an idle twin should not cause. */
  private void tickWhileBusy() {
    if (ticking == null && (requireNonNull(shard).isBusy() || spent > BUDGET.toNanos() / 2)) {
      ticking =
          requireNonNull(context).schedule(TICK, PunctuationType.WALL_CLOCK_TIME, now -> tick());
    }
  }

  private void tick() {
    spent = 0;
    requireNonNull(shard).poll(BUDGET);
    requireNonNull(task).worked();
    if (!shard.isBusy()) {
      stopTicking();
    }
  }

  private void stopTicking() {
    if (ticking != null) {
      ticking.cancel();
      ticking = null;
    }
  }
}
