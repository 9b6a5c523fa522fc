package dev.gemel.connectors.internal.kafka;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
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

  /** One sample of the topic's end offsets, its committed offsets and the relay's end offsets. */
  @SuppressWarnings("ArrayRecordComponent") // Rounds are never compared whole, or changed.
  private record Round(long time, long[] ends, long[] passed, long[] relayEnds) {}

  private final Topic topic;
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

  private volatile long[] settled = {};
  private volatile long lag;

  /** The recent mean number of entries in a relay record. */
  private volatile double chunk = 1;

  private volatile boolean answering = true;
  private volatile boolean wanted;
  private int waiters;

  /** Samples once, and then in a background thread. {@code group} is the consumer group. */
  public LagTracker(Topic topic, String relay, String group, Consumer<String> warnings) {
    this.topic = topic;
    this.relay = relay;
    this.warnings = warnings;
    offsets = new Offsets(topic.cluster(), group);
    thread = new Thread(this::follow, "progress-" + group);
    thread.setDaemon(true);
    try {
      tryLook();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.start();
  }

  /** Each partition's watermark: the twins have had all that it held at that time. Read-only. */
  public long[] settled() {
    return settled;
  }

  /** Whether the twins have had all that the topic held at this time. */
  public boolean hasReached(long time) {
    long[] times = settled;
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
                + topic.cluster().brokers()
                + (Cluster.lacksRight(e) ? " refuses to tell about " : " does not answer about ")
                + topic.name()
                + " ("
                + topic.cluster().describe(e)
                + "); still trying");
      }
    }
    if (answering && !answered) {
      warnings.accept("Kafka at " + topic.cluster().brokers() + " answers again");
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
            && Arrays.equals(last.passed, passed)
            && Arrays.equals(last.relayEnds, relayEnds))) {
      rounds.removeLast();
    }
    rounds.add(new Round(now, ends, passed, relayEnds));
    settle(taken);
  }

  private void settle(long[] taken) {
    long[] times = Arrays.copyOf(settled, partitions.size());
    for (Round round : rounds) {
      delivered = shortfall(taken, round.relayEnds) == 0 ? round.passed : delivered;
    }
    for (Round round : rounds) {
      for (int i = 0;
          i < Math.min(times.length, Math.min(round.ends.length, delivered.length));
          i++) {
        times[i] = round.ends[i] <= delivered[i] ? round.time : times[i];
      }
    }
    while (rounds.size() > 1
        && shortfall(taken, rounds.getFirst().relayEnds) == 0
        && shortfall(delivered, rounds.getFirst().ends) == 0) {
      rounds.removeFirst();
    }
    settled = times;
  }

  private void describe(long now) throws ExecutionException, InterruptedException {
    List<TopicPartition> own = offsets.partitions(topic.name());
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
                + topic.name()
                + ", partition "
                + i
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
