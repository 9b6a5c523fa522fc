package dev.gemel.connectors.internal.kafka;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;

/**
 * Tracks the consumer lag over both stages: from a topic to the relay topic, and from there to the
 * twins. It reads committed offsets, so it covers all instances. Times are milliseconds of the wall
 * clock. Thread-safe.
 */
public final class LagTracker implements AutoCloseable {
  private static final long QUIET_MS = 1000;
  private static final long WANTED_MS = 200;
  private static final long URGENT_MS = 15;
  private static final int MAX_ROUNDS = 4000;

  /**
   * One sample of the topic's end offsets without and with open transactions, its committed offsets
   * and the relay's end offsets.
   */
  @SuppressWarnings("ArrayRecordComponent") // Rounds are never compared whole, or changed.
  private record Round(long time, long[] ends, long[] written, long[] passed, long[] relayEnds) {}

  private final List<Topic> topics;
  private final Cluster cluster;
  private final String relay;
  private final Consumer<String> warnings;
  private final Offsets offsets;
  private final Thread thread;
  private final ArrayDeque<Round> rounds = new ArrayDeque<>();
  private final Map<TopicPartition, Long> earliest = new HashMap<>();
  private List<TopicPartition> partitions = List.of();
  private List<TopicPartition> relayPartitions = List.of();
  private long described;
  private long[] delivered = {};

  private long[] drained = {};
  private volatile long[] settled = {};

  /** Like {@link #drained}, but an open transaction does not hold it back. */
  private volatile long[] caughtUp = {};

  private volatile long lag;

  /** The recent mean number of entries in a relay record. */
  private volatile double chunk = 1;

  private volatile boolean answering = true;
  private volatile boolean wanted;
  private int waiters;

  /** Samples once, and then in a background thread. {@code group} is the consumer group. */
  public LagTracker(List<Topic> topics, String relay, String group, Consumer<String> warnings) {
    this.topics = topics;
    cluster = topics.get(0).cluster();
    this.relay = relay;
    this.warnings = warnings;
    offsets = new Offsets(cluster, group);
    thread = new Thread(this::follow, "progress-" + group);
    thread.setDaemon(true);
    try {
      tryLook();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.start();
  }

  /** The number of a partition among those of all the topics, which take turns. */
  public static int lane(List<Topic> topics, String topic, int partition) {
    return partition * topics.size() + topics.stream().map(Topic::name).toList().indexOf(topic);
  }

  /**
   * Each lane's watermark: the twins have had all that was being written to it at that time.
   * Read-only.
   */
  public long[] settled() {
    return settled;
  }

  /** Whether the twins have had all that the topic held at this time. */
  public boolean hasReached(long time) {
    long[] times = caughtUp;
    return times.length > 0 && Arrays.stream(times).allMatch(each -> each >= time);
  }

  /** Requests an earlier next sample. */
  public void want() {
    wanted = true;
  }

  /** Reports the number of entries in a relay record. */
  public synchronized void relayed(int records) {
    chunk = (7 * chunk + records) / 8;
  }

  /** About how many records of the topic the twins have yet to get. */
  public long lag() {
    return lag;
  }

  public boolean isAnswering() {
    return answering;
  }

  /**
   * Waits until the twins have had all that the topic holds now; false if that takes too long, or
   * Kafka does not answer.
   */
  public synchronized boolean catchUp(Duration patience) throws InterruptedException {
    long asked = System.currentTimeMillis() + 1;
    long deadline = System.nanoTime() + patience.toNanos();
    waiters++;
    notifyAll();
    try {
      while (!hasReached(asked) && answering && deadline - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
      }
      return hasReached(asked);
    } finally {
      waiters--;
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void follow() {
    try (offsets) {
      while (true) {
        pause();
        tryLook();
      }
    } catch (InterruptedException | InterruptException e) {
      answering = false;
    }
  }

  private void pause() throws InterruptedException {
    Thread.sleep(URGENT_MS);
    synchronized (this) {
      for (long waited = 0;
          waiters == 0 && waited < (wanted ? WANTED_MS : QUIET_MS);
          waited += WANTED_MS) {
        wait(WANTED_MS);
      }
      wanted = false;
    }
  }

  private void tryLook() throws InterruptedException {
    boolean answered = answering;
    try {
      look();
      answering = true;
    } catch (ExecutionException | RuntimeException e) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      answering = false;
      if (answered) {
        warnings.accept(
            "Kafka at "
                + cluster.brokers()
                + (Cluster.lacksRight(e) ? " refuses to tell about " : " does not answer about ")
                + topics.stream().map(Topic::name).collect(Collectors.joining(", "))
                + " ("
                + cluster.describe(e)
                + "); still trying");
      }
    }
    if (answering && !answered) {
      warnings.accept("Kafka at " + cluster.brokers() + " answers again");
    }
    synchronized (this) {
      notifyAll();
    }
  }

  private void look() throws ExecutionException, InterruptedException {
    long now = System.currentTimeMillis();
    if (now - described > 2 * QUIET_MS || now < described || relayPartitions.isEmpty()) {
      describe(now);
    }
    long[] ends = offsets.list(partitions, OffsetSpec.latest(), IsolationLevel.READ_COMMITTED);
    // A partition with an open transaction is not idle, though nothing can be read from it.
    long[] written =
        ends.length == 1
            ? ends
            : offsets.list(partitions, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
    Map<TopicPartition, Long> committed = offsets.committed();
    // A transaction's offsets can show as committed a moment before its records do.
    long[] relayEnds =
        offsets.list(relayPartitions, OffsetSpec.latest(), IsolationLevel.READ_UNCOMMITTED);
    long[] passed = reached(partitions, committed, ends, now);
    long[] taken = reached(relayPartitions, committed, relayEnds, now);
    lag = shortfall(passed, ends) + Math.round(chunk * shortfall(taken, relayEnds));
    Round last = rounds.peekLast();
    if (rounds.size() == MAX_ROUNDS
        || (last != null
            && Arrays.equals(last.ends, ends)
            && Arrays.equals(last.written, written)
            && Arrays.equals(last.passed, passed)
            && Arrays.equals(last.relayEnds, relayEnds))) {
      rounds.removeLast();
    }
    rounds.add(new Round(now, ends, written, passed, relayEnds));
    settle(taken);
  }

  private void settle(long[] taken) {
    long[] times = Arrays.copyOf(caughtUp, partitions.size());
    drained = Arrays.copyOf(drained, times.length);
    for (Round round : rounds) {
      delivered = shortfall(taken, round.relayEnds) == 0 ? round.passed : delivered;
    }
    for (Round round : rounds) {
      for (int i = 0;
          i < Math.min(times.length, Math.min(round.ends.length, delivered.length));
          i++) {
        times[i] = round.ends[i] <= delivered[i] ? round.time : times[i];
        drained[i] = round.written[i] <= delivered[i] ? round.time : drained[i];
      }
    }
    while (rounds.size() > 1
        && shortfall(taken, rounds.getFirst().relayEnds) == 0
        && shortfall(delivered, rounds.getFirst().written) == 0) {
      rounds.removeFirst();
    }
    int[] lanes =
        partitions.stream()
            .mapToInt(each -> lane(topics, each.topic(), each.partition()))
            .toArray();
    long[] byLane = new long[IntStream.of(lanes).max().orElse(-1) + 1];
    // Nobody need wait for a lane that has no partition.
    Arrays.fill(byLane, Long.MAX_VALUE);
    IntStream.range(0, lanes.length).forEach(i -> byLane[lanes[i]] = drained[i]);
    settled = byLane;
    caughtUp = times;
  }

  private void describe(long now) throws ExecutionException, InterruptedException {
    List<TopicPartition> own = new ArrayList<>();
    for (Topic topic : topics) {
      own.addAll(offsets.partitions(topic.name()));
    }
    // Those that are known keep their places, which the samples rely on.
    own.sort(
        Comparator.comparingInt(
            each -> partitions.contains(each) ? partitions.indexOf(each) : Integer.MAX_VALUE));
    List<TopicPartition> relayed = offsets.partitions(relay);
    List<TopicPartition> all = Stream.concat(own.stream(), relayed.stream()).toList();
    long[] starts = offsets.list(all, OffsetSpec.earliest(), IsolationLevel.READ_UNCOMMITTED);
    Map<TopicPartition, Long> committed = offsets.committed();
    for (int i = 0; i < starts.length; i++) {
      long at = committed.getOrDefault(all.get(i), -1L);
      long read = Math.max(at, earliest.getOrDefault(all.get(i), 0L));
      if (i < own.size() && at >= 0 && read < starts[i]) {
        warnings.accept(
            "topic "
                + all.get(i).topic()
                + ", partition "
                + all.get(i).partition()
                + ": Kafka deleted the records from offset "
                + read
                + " to "
                + (starts[i] - 1)
                + " before they were read; raise the topic's retention");
      }
      earliest.put(all.get(i), starts[i]);
    }
    partitions = own;
    relayPartitions = relayed;
    described = now;
  }

  private long[] reached(
      List<TopicPartition> of, Map<TopicPartition, Long> committed, long[] ends, long now) {
    long[] reached = new long[ends.length];
    Arrays.setAll(
        reached,
        i ->
            offsets.reached(
                of.get(i),
                Math.max(
                    committed.getOrDefault(of.get(i), 0L), earliest.getOrDefault(of.get(i), 0L)),
                ends[i],
                now));
    return reached;
  }

  private static long shortfall(long[] reached, long[] ends) {
    return IntStream.range(0, ends.length)
        .mapToLong(i -> Math.max(0, ends[i] - (i < reached.length ? reached[i] : 0)))
        .sum();
  }
}
