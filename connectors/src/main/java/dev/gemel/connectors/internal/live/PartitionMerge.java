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
 * Merges the partitions of a topic by time, however far apart they are read. The earliest event
 * goes on once every other partition shows a later one, or is known to have had nothing more for a
 * while after it was read. Each partition keeps its own order.
 */
final class PartitionMerge {
  /**
   * Beyond this, in all merges of an instance, they stop waiting, and what then comes too late is
   * rejected. That is some 300 MB.
   */
  static final int MAX_HELD = 5_000_000;

  /** An event that is dated far ahead of these next few does not hold its partition back. */
  private static final int WITNESSES = 4;

  private static final long HOUR = Event.micros(3600.0);
  private static final long MONTHS = 60 * 24 * HOUR;

  /** In milliseconds: a new partition is found sooner than this. */
  private static final long DISCOVERY = 5000;

  private static final String TAPE = "partition/";

  /** What has come of one partition, and the time by which it takes its turn. */
  private final class Lane {
    final SegmentedLog tape;

    long time;
    long read;

    /** Whether it has all its witnesses, and is not dated ahead. */
    boolean plain;

    Lane(SegmentedLog tape) {
      this.tape = tape;
      look();
    }

    /** By how much it is dated after the time at which it was read. */
    long lead() {
      return time - 1000 * read;
    }

    void look() {
      time = Long.MAX_VALUE;
      Iterator<ByteSlice> ahead = tape.iterator();
      if (ahead.hasNext()) {
        ByteSlice head = ahead.next();
        long earliest = Entry.time(head);
        for (int i = 1; i < WITNESSES && ahead.hasNext(); i++) {
          earliest = Math.min(earliest, Entry.time(ahead.next()));
        }
        time = Entry.time(head) - earliest > lateness ? earliest : Entry.time(head);
        read = Entry.read(head);
      }
      plain = tape.size() >= WITNESSES && lead() <= HOUR;
    }
  }

  private final Function<String, SegmentedLog> tapes;
  private final long lateness;
  private final long patience;
  private final List<Lane> lanes = new ArrayList<>();
  private final AtomicInteger heldInAll;
  private int held;

  /** How many have gone on that {@code heldInAll} still counts, since it is slow to change. */
  private int gone;

  /**
   * {@code stored} names the tapes that the store has. Lateness is in microseconds, and patience in
   * milliseconds.
   */
  PartitionMerge(
      Function<String, SegmentedLog> tapes,
      Set<String> stored,
      long lateness,
      long patience,
      AtomicInteger heldInAll) {
    this.heldInAll = heldInAll;
    this.tapes = tapes;
    this.lateness = lateness;
    this.patience = patience;
    stored.stream()
        .filter(name -> name.startsWith(TAPE))
        .forEach(name -> lane(Integer.parseInt(name.substring(TAPE.length()))));
  }

  int held() {
    return held;
  }

  /** Whether an event can go straight on, since it has nothing to be merged with. */
  boolean isNeedless(int partition, long[] settled) {
    return held == 0 && partition == 0 && settled.length == 1;
  }

  /** They must fit into a record. */
  void add(int partition, List<ByteSlice> entries) {
    Lane lane = lane(partition);
    lane.tape.append(entries);
    count(entries.size());
    lane.look();
  }

  /** Takes the entries that have gone on out of the store. */
  void flush() {
    lanes.forEach(lane -> lane.tape.flush());
    count(0);
  }

  /** Takes it out of the instance's total, also if a failure came before {@link #flush}. */
  void close() {
    heldInAll.addAndGet(-held - gone);
  }

  /** The next entry, if it may go on. {@code settled} is as {@link LagTracker} gives it. */
  @Nullable ByteSlice poll(long[] settled) {
    if (held == 0 || settled.length == 0) {
      return null;
    }
    lane(settled.length - 1);
    Lane first = lanes.get(0);
    boolean plain = true;
    for (int i = 0; i < lanes.size(); i++) {
      Lane lane = lanes.get(i);
      first = lane.time < first.time ? lane : first;
      plain &= lane.plain;
    }
    if (plain) {
      return take(first);
    }
    for (Lane lane : lanes) {
      if (isMisdated(lane, first)) {
        return take(lane);
      }
    }
    for (int i = 0; i < lanes.size() && heldInAll.get() - gone <= MAX_HELD; i++) {
      // A lane beyond the known partitions is of a new one, or of a topic that has been replaced.
      long until = i < settled.length ? settled[i] : settled[0] - DISCOVERY;
      if (lanes.get(i).tape.size() < WITNESSES && until < first.read + patience) {
        return null;
      }
    }
    return take(first);
  }

  /**
   * Whether a lane would wait for a time that the others are not about to reach, and hold back all
   * behind it.
   */
  private boolean isMisdated(Lane lane, Lane first) {
    return lane.tape.size() > 0
        && lane.lead() > HOUR
        && first.lead() <= lateness
        && (lane.time - first.time > MONTHS
            || (-first.lead() <= lateness && first.read > lane.read + patience));
  }

  private void count(int more) {
    held += more;
    heldInAll.addAndGet(more - gone);
    gone = 0;
  }

  private ByteSlice take(Lane lane) {
    ByteSlice entry = lane.tape.removeFirst();
    held--;
    gone++;
    lane.look();
    return entry;
  }

  /** Everything that it holds, in no order. Later changes do not affect the entries. */
  List<ByteSlice> entries() {
    List<ByteSlice> entries = new ArrayList<>(held);
    lanes.forEach(lane -> lane.tape.forEach(entries::add));
    return entries;
  }

  private Lane lane(int partition) {
    while (lanes.size() <= partition) {
      Lane lane = new Lane(tapes.apply(TAPE + lanes.size()));
      count(lane.tape.size());
      lanes.add(lane);
    }
    return lanes.get(partition);
  }
}
