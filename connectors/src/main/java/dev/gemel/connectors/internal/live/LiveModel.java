package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.LagTracker;
import dev.gemel.connectors.internal.kafka.Membership;
import dev.gemel.connectors.internal.kafka.Sender;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsException;

/** One model's twins on this instance, and the locations of the others. Thread-safe. */
public final class LiveModel implements AutoCloseable {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  /** The time that a quick copy may spend on its twin's buffered readings. */
  private static final Duration QUICK_EFFORT = Duration.ofMillis(500);

  /** Where a twin is. */
  public sealed interface Location {}

  /** With this instance; the state is a copy, and empty if the site is not known. */
  public record Local(Optional<TwinState> state) implements Location {}

  /** With the instance at {@code HOST:PORT}. */
  public record Remote(String address) implements Location {}

  /** Being restored, here or elsewhere. */
  public record Moving() implements Location {}

  private final ServingPlan plan;
  private final Instance instance;
  private final LagTracker lagTracker;
  private final Sender sender;
  private final Map<ClientRole, KafkaStreams> clients = new EnumMap<>(ClientRole.class);
  private final Map<Integer, Shard> shards = new ConcurrentHashMap<>();
  private final AtomicLong deadLetters = new AtomicLong();

  /** When each client last ceased to run, by {@link System#nanoTime}. */
  private final Map<ClientRole, Long> disturbed = new ConcurrentHashMap<>();

  private final long started = System.currentTimeMillis();

  /** {@code failed} receives any unrecoverable failure. */
  LiveModel(
      ServingPlan plan,
      Instance instance,
      int rank,
      ScheduledForecaster forecaster,
      Shard.Load load,
      Consumer<RuntimeException> failed) {
    this.plan = plan;
    this.instance = instance;
    String application = plan.application(instance.group());
    lagTracker =
        new LagTracker(
            plan.topic(), TwinTopology.relay(application), application, instance.warnings());
    sender = new Sender(plan.topic());
    Shard.Context shared =
        new Shard.Context(
            plan, instance, lagTracker, forecaster, load, new WarningThrottle(instance.warnings()));
    CommitPolicy commits = new CommitPolicy(lagTracker::lag);
    WarningThrottle rejections = new WarningThrottle(instance.warnings());
    Recovery recovery = new Recovery(plan, instance, failed);
    try {
      for (ClientRole role : ClientRole.values()) {
        KafkaStreams client =
            TwinTopology.streams(
                plan,
                instance,
                role,
                rank,
                commits,
                () ->
                    new ShardProcessor(
                        shared,
                        commits,
                        shards,
                        letter -> {
                          deadLetters.incrementAndGet();
                          rejections.accept("rejected: " + letter.reason());
                        }));
        client.setStateListener(
            (now, before) -> {
              if (before == KafkaStreams.State.RUNNING) {
                disturbed.put(role, System.nanoTime());
              }
            });
        client.setUncaughtExceptionHandler(recovery);
        clients.put(role, client);
      }
      Membership.dropFormerSelf(instance.cluster(), application, instance.id());
      clients.values().forEach(KafkaStreams::start);
    } catch (RuntimeException e) {
      close();
      throw e;
    }
  }

  public ServingPlan plan() {
    return plan;
  }

  public Location find(String site) {
    return find(site, TIMEOUT);
  }

  /** The same, but it may omit buffered readings; see {@link TwinState#omissionWarning}. */
  public Location findQuickly(String site) {
    return find(site, QUICK_EFFORT);
  }

  private Location find(String site, Duration effort) {
    int partition = plan.shard(site);
    Shard shard = shards.get(partition);
    if (shard != null) {
      return new Local(
          shard
              .copy(site, effort)
              .or(
                  () ->
                      Optional.of(site)
                          .filter(name -> name.isEmpty() || plan.listedSites().contains(name))
                          .map(name -> new TwinState(plan, name))));
    }
    TopicPartition relayed =
        new TopicPartition(TwinTopology.relay(plan.application(instance.group())), partition);
    return others()
        .filter(other -> other.topicPartitions().contains(relayed))
        .<Location>map(other -> new Remote(address(other)))
        .findFirst()
        .orElse(new Moving());
  }

  /** The twins that this instance has had events for. */
  public Stream<String> localTwins() {
    return shards.values().stream().flatMap(shard -> shard.sites().stream()).map(plan::twin);
  }

  /** The other instances that serve this model, as {@code HOST:PORT}. */
  public Stream<String> peers() {
    return others().map(LiveModel::address);
  }

  /** Returns when Kafka has the records. They are for this site, unless they name their own. */
  public void submit(String site, List<String> records) {
    Sender.Delivery delivery = sender.begin(site);
    records.forEach(record -> delivery.send(plan.twin(site), record));
    delivery.confirm();
  }

  /**
   * Waits until the twins have had all that the topic holds now. Returns a warning if they have
   * not.
   */
  public Optional<String> catchUp() throws InterruptedException {
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    boolean reached = lagTracker.catchUp(TIMEOUT);
    while (reached && isHoldingBack() && deadline - System.nanoTime() > 0) {
      Thread.sleep(50);
    }
    return reached
        ? isHoldingBack() ? behind() : Optional.empty()
        : behind()
            .or(
                () ->
                    Optional.of(
                        "the twin may not have read all of "
                            + plan.topic().name()
                            + "; ask again later"));
  }

  /** A warning if Kafka does not answer, or much is waiting to be read. */
  public Optional<String> behind() {
    if (!lagTracker.isAnswering()) {
      return Optional.of(
          "Kafka at "
              + instance.cluster().brokers()
              + " does not answer, so the twin may be missing events");
    }
    return Optional.of(lag() + held())
        .filter(records -> records > Shard.MAX_INCLUDED)
        .map(
            records ->
                "the twin has yet to read about "
                    + records
                    + " records of "
                    + plan.topic().name()
                    + "; ask again later");
  }

  /** Why it is not ready, if it is not. */
  public Optional<String> whyNotReady() {
    if (!lagTracker.isAnswering()) {
      return Optional.of("Kafka does not answer");
    }
    if (!Stream.of(ClientRole.values()).allMatch(this::isAtWork)) {
      return Optional.of("taking up its twins");
    }
    return lagTracker.hasReached(started) ? Optional.empty() : Optional.of("catching up");
  }

  public boolean isRunning() {
    return clients.values().stream()
        .allMatch(client -> client.state() == KafkaStreams.State.RUNNING);
  }

  /** How many this instance has sent since it started. */
  long deadLetters() {
    return deadLetters.get();
  }

  long lag() {
    return lagTracker.lag();
  }

  long held() {
    return shards.values().stream().mapToLong(Shard::held).sum();
  }

  /** Applies a quick function to each local twin, under its lock. */
  public <T> Stream<T> read(Function<TwinState, T> reader) {
    return shards.values().stream()
        .flatMap(shard -> shard.sites().stream().map(site -> shard.read(site, reader)));
  }

  /** Commits what has been done, and hands the twins to the other instances. */
  @Override
  public void close() {
    sender.close();
    Duration timeout = Duration.ofSeconds(lagTracker.isAnswering() ? 15 : 1);
    try (lagTracker) {
      Closing.together(
          clients.values().stream()
              .map(
                  client ->
                      () ->
                          client.close(
                              CloseOptions.groupMembershipOperation(
                                      CloseOptions.GroupMembershipOperation.LEAVE_GROUP)
                                  .withTimeout(timeout))));
    }
  }

  /** A short rebalance counts as running, or losing one instance would make all unready. */
  private boolean isAtWork(ClientRole role) {
    KafkaStreams.State state = requireNonNull(clients.get(role)).state();
    Long since = disturbed.get(role);
    return state == KafkaStreams.State.RUNNING
        || (state == KafkaStreams.State.REBALANCING
            && since != null
            && System.nanoTime() - since < TIMEOUT.toNanos());
  }

  private boolean isHoldingBack() {
    return shards.values().stream().anyMatch(shard -> shard.held() > Shard.MAX_INCLUDED);
  }

  private Stream<StreamsMetadata> others() {
    try {
      return requireNonNull(clients.get(ClientRole.TWINS)).metadataForAllStreamsClients().stream()
          .filter(other -> ClientRole.of(other.host()) == ClientRole.TWINS)
          .filter(other -> !address(other).equals(instance.address()));
    } catch (StreamsException | IllegalStateException e) {
      // It is starting or stopping.
      return Stream.empty();
    }
  }

  private static String address(StreamsMetadata other) {
    return (other.host().contains(":") ? "[" + other.host() + "]" : other.host())
        + ":"
        + other.port();
  }
}
