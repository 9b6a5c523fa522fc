package dev.gemel.connectors.internal.live;

import dev.gemel.connectors.internal.state.ByteSlice;
import dev.gemel.connectors.internal.state.Entry;
import dev.gemel.connectors.internal.state.SegmentedLog;
import dev.gemel.twin.event.Event;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Merges the partitions of a topic by event time. The earliest event is released once every other
 * partition shows a later one, or has been idle for a timeout after it was read. Each partition
 * keeps its own order.
 */
final class PartitionMerge {
  /**
   * With more events than this buffered in an instance, about 300 MB, merges stop waiting for slow
   * partitions. Events that then come late are rejected.
   */
  static final int MAX_HELD = 5_000_000;

  /** An event that is dated far ahead of this many successors does not block its partition. */
  private static final int LOOKAHEAD = 4;

  private static final long HOUR = Event.micros(3600.0);
  private static final long MONTHS = 60 * 24 * HOUR;

  /** In milliseconds: a new partition is found sooner than this. */
  private static final long DISCOVERY = 5000;

  private static final String LOG_PREFIX = "partition/";

  /** One partition's buffered entries, and the event time by which it is merged. */
  private final class Lane {
    final SegmentedLog log;

    long time;
    long read;

    Lane(SegmentedLog log) {
      this.log = log;
      look();
    }

    /** By how much it is dated after the time at which it was read. */
    long lead() {
      return time - 1000 * read;
    }

    void look() {
      time = Long.MAX_VALUE;
      Iterator<ByteSlice> ahead = log.iterator();
      if (ahead.hasNext()) {
        ByteSlice head = ahead.next();
        long earliest = Entry.time(head);
        for (int i = 1; i < LOOKAHEAD && ahead.hasNext(); i++) {
          earliest = Math.min(earliest, Entry.time(ahead.next()));
        }
        time = Entry.time(head) - earliest > lateness ? earliest : Entry.time(head);
        read = Entry.read(head);
      }
    }
  }

  private final Function<String, SegmentedLog> logs;
  private final long lateness;
  private final long timeout;
  private final List<Lane> lanes = new ArrayList<>();
  private final AtomicInteger heldInAll;
  private int held;

  /**
   * {@code stored} names the logs that the store has. Lateness is in microseconds, and timeout in
   * milliseconds.
   */
  PartitionMerge(
      Function<String, SegmentedLog> logs,
      Set<String> stored,
      long lateness,
      long timeout,
      AtomicInteger heldInAll) {
    this.heldInAll = heldInAll;
    this.logs = logs;
    this.lateness = lateness;
    this.timeout = timeout;
    stored.stream()
        .filter(name -> name.startsWith(LOG_PREFIX))
        .forEach(name -> lane(Integer.parseInt(name.substring(LOG_PREFIX.length()))));
  }

  int held() {
    return held;
  }

  /** Whether an event can skip the merge, because the topic has one partition. */
  boolean canBypass(int partition, long[] settled) {
    return held == 0 && partition == 0 && settled.length == 1;
  }

  /** They must fit into a record. */
  void add(int partition, List<ByteSlice> entries) {
    Lane lane = lane(partition);
    lane.log.append(entries);
    count(entries.size());
    lane.look();
  }

  /** Removes the released entries from the store. */
  void flush() {
    lanes.forEach(lane -> lane.log.flush());
  }

  /** Takes it out of the instance's total, also if a failure came before {@link #flush}. */
  void close() {
    heldInAll.addAndGet(-held);
  }

  /** The next entry, if it may be released. {@code settled} is {@link LagTracker#settled}. */
  @Nullable ByteSlice poll(long[] settled) {
    if (held == 0 || settled.length == 0) {
      return null;
    }
    lane(settled.length - 1);
    Lane first = lanes.get(0);
    for (Lane lane : lanes) {
      first = lane.time < first.time ? lane : first;
    }
    for (Lane lane : lanes) {
      if (isMisdated(lane, first)) {
        return take(lane);
      }
    }
    for (int i = 0; i < lanes.size() && heldInAll.get() <= MAX_HELD; i++) {
      // A lane beyond the known partitions is of a new one, or of a topic that has been replaced.
      long until = i < settled.length ? settled[i] : settled[0] - DISCOVERY;
      if (lanes.get(i).log.size() < LOOKAHEAD && until < first.read + timeout) {
        return null;
      }
    }
    return take(first);
  }

  /** Whether a lane's head is dated so far ahead that waiting for it would block the partition. */
  private boolean isMisdated(Lane lane, Lane first) {
    return lane.log.size() > 0
        && lane.lead() > HOUR
        && first.lead() <= lateness
        && (lane.time - first.time > MONTHS
            || (-first.lead() <= lateness && first.read > lane.read + timeout));
  }

  private void count(int more) {
    held += more;
    heldInAll.addAndGet(more);
  }

  private ByteSlice take(Lane lane) {
    ByteSlice entry = lane.log.removeFirst();
    count(-1);
    lane.look();
    return entry;
  }

  /** Everything that it holds, in no order. Later changes do not affect the entries. */
  List<ByteSlice> entries() {
    List<ByteSlice> entries = new ArrayList<>(held);
    lanes.forEach(lane -> lane.log.forEach(entries::add));
    return entries;
  }

  private Lane lane(int partition) {
    while (lanes.size() <= partition) {
      Lane lane = new Lane(logs.apply(LOG_PREFIX + lanes.size()));
      count(lane.log.size());
      lanes.add(lane);
    }
    return lanes.get(partition);
  }
}
