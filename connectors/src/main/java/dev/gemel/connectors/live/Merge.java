package dev.gemel.connectors.live;

import dev.gemel.connectors.state.Entry;
import dev.gemel.connectors.state.Tape;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Merges the partitions of a topic by time, however far apart they are read. The earliest event
 * goes on once every other partition shows a later one, or is known to have had nothing more for a
 * while after it was read. Each partition keeps its own order.
 */
final class Merge {
  /**
   * Beyond this it stops waiting, and what then comes too late is rejected. That is some 400 MB.
   */
  static final int MOST_HELD = 5_000_000;

  /** An event that is dated far ahead of these next few does not hold its partition back. */
  private static final int WITNESSES = 4;

  private static final String TAPE = "partition/";

  /** What has come of one partition, and the time by which it takes its turn. */
  private final class Lane {
    final Tape tape;
    long time;
    long read;

    Lane(Tape tape) {
      this.tape = tape;
      look();
    }

    void look() {
      Iterator<ByteBuffer> ahead = tape.iterator();
      time = Long.MAX_VALUE;
      if (ahead.hasNext()) {
        ByteBuffer head = ahead.next();
        long earliest = Entry.time(head);
        for (int i = 1; i < WITNESSES && ahead.hasNext(); i++) {
          earliest = Math.min(earliest, Entry.time(ahead.next()));
        }
        time = Entry.time(head) - earliest > lateness ? earliest : Entry.time(head);
        read = Entry.read(head);
      }
    }
  }

  private final Function<String, Tape> tapes;
  private final long lateness;
  private final long patience;
  private final List<Lane> lanes = new ArrayList<>();
  private int held;

  /**
   * {@code stored} names the tapes that the store has. Lateness is in microseconds, and patience in
   * milliseconds.
   */
  Merge(Function<String, Tape> tapes, Set<String> stored, long lateness, long patience) {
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

  void add(int partition, byte[] entry) {
    Lane lane = lane(partition);
    lane.tape.append(entry);
    held++;
    if (lane.tape.size() <= WITNESSES) {
      lane.look();
    }
  }

  /** The next entry, if it may go on. {@code settled} is as {@link Progress} gives it. */
  byte @Nullable [] poll(long[] settled) {
    if (held == 0 || settled.length == 0) {
      return null;
    }
    lane(settled.length - 1);
    Lane first = lanes.get(0);
    for (Lane lane : lanes) {
      first = lane.time < first.time ? lane : first;
    }
    for (int i = 0; i < lanes.size() && held <= MOST_HELD; i++) {
      if (lanes.get(i).tape.size() < WITNESSES
          && (i >= settled.length || settled[i] < first.read + patience)) {
        return null;
      }
    }
    byte[] entry = first.tape.removeFirst();
    held--;
    first.look();
    return entry;
  }

  /** Everything that it holds, in no order. Later changes do not affect the entries. */
  List<ByteBuffer> entries() {
    List<ByteBuffer> entries = new ArrayList<>(held);
    lanes.forEach(lane -> lane.tape.forEach(entries::add));
    return entries;
  }

  private Lane lane(int partition) {
    while (lanes.size() <= partition) {
      Lane lane = new Lane(tapes.apply(TAPE + lanes.size()));
      held += lane.tape.size();
      lanes.add(lane);
    }
    return lanes.get(partition);
  }
}
