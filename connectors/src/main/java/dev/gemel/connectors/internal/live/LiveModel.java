package dev.gemel.connectors.internal.live;

import static java.util.Objects.requireNonNull;

import dev.gemel.connectors.internal.kafka.LagTracker;
import dev.gemel.connectors.internal.kafka.Membership;
import dev.gemel.connectors.internal.kafka.Sender;
import dev.gemel.connectors.internal.wire.RegistryClient;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.CloseOptions;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsMetadata;
import org.apache.kafka.streams.errors.StreamsException;
import org.jspecify.annotations.Nullable;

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
  private final AtomicReference<@Nullable String> stopped = new AtomicReference<>();
  private volatile Supplier<Optional<String>> bridgeTrouble = Optional::empty;

  /**
   * {@code failed} receives any unrecoverable failure, and {@code ended} why this model alone
   * stops.
   */
  LiveModel(
      ServingPlan plan,
      Instance instance,
      int rank,
      ScheduledForecaster forecaster,
      Shard.Load load,
      Consumer<RuntimeException> failed,
      Consumer<String> ended) {
    this.plan = plan;
    this.instance = instance;
    String application = plan.application(instance.group());
    lagTracker =
        new LagTracker(
            plan.topics(), TwinTopology.relay(application), application, instance.warnings());
    sender = new Sender(plan.topic());
    Shard.Context shared =
        new Shard.Context(
            plan,
            instance,
            lagTracker,
            forecaster,
            load,
            new WarningThrottle(instance.warnings()),
            this::behind);
    CommitPolicy commits = new CommitPolicy(lagTracker::lag);
    WarningThrottle rejections = new WarningThrottle(instance.warnings());
    Recovery recovery =
        new Recovery(
            plan,
            instance,
            failed,
            why -> {
              if (stopped.compareAndSet(null, why)) {
                lagTracker.close();
                ended.accept(why);
              }
            });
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

  /** Why it has stopped while other models go on, if it has. */
  public Optional<String> whyStopped() {
    return Optional.ofNullable(stopped.get());
  }

  /** Has it report the trouble of a bridge that feeds its topic. */
  public void watch(Supplier<Optional<String>> bridge) {
    bridgeTrouble = bridge;
  }

  /** A warning if its state could be safer. */
  public Optional<String> replicaWarning() throws InterruptedException {
    return instance
        .cluster()
        .replicaWarning(TwinTopology.changelog(plan.application(instance.group())));
  }

  /** Has a twin start afresh, once it has had what was posted before. */
  public void reset(String site) {
    Sender.Delivery delivery = sender.begin(site);
    delivery.send(
        plan.twin(site), "{}".getBytes(StandardCharsets.UTF_8), Map.of(Router.RESET, "1"));
    delivery.confirm();
  }

  private Optional<String> upstreamTrouble() {
    return plan.registry()
        .flatMap(RegistryClient::trouble)
        .or(bridgeTrouble)
        .or(instance.cluster()::fullDisk);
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
              .copy(site, effort, effort.equals(TIMEOUT))
              .or(
                  () ->
                      Optional.of(site)
                          .filter(name -> name.isEmpty() || plan.listedSites().contains(name))
                          .map(name -> TwinState.initial(plan, name))));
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
    if (plan.registry().flatMap(RegistryClient::trouble).isPresent()) {
      return behind();
    }
    boolean reached = lagTracker.catchUp(TIMEOUT);
    while (reached && isHoldingBack() && deadline - System.nanoTime() > 0) {
      Thread.sleep(50);
    }
    return reached
        ? isHoldingBack() ? behind() : upstreamTrouble().map(LiveModel::missing)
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
    return Optional.of(backlog())
        .filter(records -> records > Shard.MAX_INCLUDED)
        .map(
            records ->
                "the twin has yet to read about "
                    + records
                    + " records of "
                    + String.join(", ", plan.topicNames())
                    + "; ask again later")
        .or(() -> upstreamTrouble().map(LiveModel::missing));
  }

  private static String missing(String trouble) {
    return "the twin may be missing events: " + trouble;
  }

  /** Why it is not ready, if it is not. */
  public Optional<String> whyNotReady() {
    if (!lagTracker.isAnswering()) {
      return Optional.of("Kafka does not answer");
    }
    if (!Stream.of(ClientRole.values()).allMatch(this::isAtWork)) {
      return Optional.of("taking up its twins");
    }
    return lagTracker.hasReached(started)
        ? Optional.empty()
        : plan.registry().flatMap(RegistryClient::trouble).or(() -> Optional.of("catching up"));
  }

  public boolean isRunning() {
    return clients.values().stream()
        .allMatch(client -> client.state() == KafkaStreams.State.RUNNING);
  }

  /** How many this instance has sent since it started. */
  long deadLetters() {
    return deadLetters.get();
  }

  /** About how many records its twins have yet to get. */
  public long backlog() {
    return lag() + held();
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
    plan.registry().ifPresent(RegistryClient::close);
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
