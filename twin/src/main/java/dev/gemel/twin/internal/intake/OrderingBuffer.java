package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Holds events until none that is earlier can still come, then passes them on instant by instant.
 * Its clock follows the last few events together, so one that is dated ahead cannot make the others
 * late.
 */
final class OrderingBuffer {
  private static final int WITNESSES = 16;
  private static final int WITNESSES_OF_A_LEAP = 4;
  private static final int GAPS_IN_A_LEAP = 6;
  private static final int MAX_HELD = 1_000_000;

  private final EventTimeQueue held;
  private final long[] lastTimes = new long[WITNESSES];
  private final long lateness;
  private final Consumer<List<Observation>> next;
  private long added;

  /** How many of the last events came in order of time, as far as is known. */
  private long inOrder;

  private long released = Long.MIN_VALUE;

  OrderingBuffer(long lateness, Consumer<List<Observation>> next) {
    this.lateness = lateness;
    this.next = next;
    held = new EventTimeQueue();
  }

  /** An independent copy, which passes events on to another. */
  OrderingBuffer(OrderingBuffer other, Consumer<List<Observation>> next) {
    lateness = other.lateness;
    this.next = next;
    held = new EventTimeQueue(other.held);
    System.arraycopy(other.lastTimes, 0, lastTimes, 0, WITNESSES);
    added = other.added;
    inOrder = other.inOrder;
    released = other.released;
  }

  Saved save(Function<Observation, Event> event) {
    return new Saved()
        .put("held", EventCodec.encode(held.all().stream().map(event)))
        .put("last_times", lastTimes)
        .put("added", added)
        .put("released", released);
  }

  void restore(Saved saved, Function<Event, Optional<Observation>> resolve) {
    EventCodec.decode(saved.bytes("held"))
        .forEach(event -> resolve.apply(event).ifPresent(held::add));
    System.arraycopy(saved.wholes("last_times"), 0, lastTimes, 0, WITNESSES);
    added = saved.whole("added");
    released = saved.whole("released");
  }

  /** The time of the last instant passed on; the least long if there was none. */
  long released() {
    return released;
  }

  boolean isEmpty() {
    return added == 0;
  }

  /** The latest time among the last few events. */
  long clock() {
    if (inOrder >= WITNESSES) {
      return lastTime(1);
    }
    long latest = Long.MIN_VALUE;
    for (int i = 0; i < Math.min(added, WITNESSES); i++) {
      latest = Math.max(latest, lastTimes[i]);
    }
    return latest;
  }

  /**
   * The same, but it follows a leap only once four events in a row have made it. A leap is longer
   * than the lateness, than the dozen events before it took, and than six of the shortest gap among
   * the last four.
   */
  long steadyClock() {
    long[] times =
        IntStream.rangeClosed(1, (int) Math.min(added, WITNESSES))
            .mapToLong(this::lastTime)
            .toArray();
    long[] last = LongStream.of(times).limit(WITNESSES_OF_A_LEAP).sorted().toArray();
    if (last.length == 0) {
      return Long.MIN_VALUE;
    }
    long span = last[0] - LongStream.of(times).min().orElseThrow();
    long gap =
        IntStream.range(1, last.length).mapToLong(i -> last[i] - last[i - 1]).min().orElse(0);
    long reach = Math.max(lateness, Math.max(span, GAPS_IN_A_LEAP * gap));
    return LongStream.of(last).filter(time -> time - last[0] <= reach).max().orElseThrow();
  }

  /**
   * The time of the latest event, not counting any that the events after it have shown to be early.
   */
  long latest() {
    long bound = clock() + lateness;
    return held.times().filter(time -> time <= bound).reduce(clock(), Math::max);
  }

  void add(Observation observation) {
    held.add(observation);
    long time = observation.event().time();
    inOrder = time >= lastTime(1) ? inOrder + 1 : 1;
    lastTimes[(int) (added++ % WITNESSES)] = time;
    long earliest = lastTime(WITNESSES);
    for (int i = 0; inOrder < WITNESSES && i < WITNESSES; i++) {
      earliest = Math.min(earliest, lastTimes[i]);
    }
    while (added >= WITNESSES
        && !held.isEmpty()
        && (held.earliest() < earliest - lateness || held.size() > MAX_HELD)) {
      released = held.earliest();
      next.accept(held.takeInstant());
    }
  }

  /** The instants still held, up to and including a time. */
  List<List<Observation>> heldUpTo(long time) {
    EventTimeQueue rest = new EventTimeQueue(held);
    List<List<Observation>> instants = new ArrayList<>();
    while (!rest.isEmpty() && rest.earliest() <= time) {
      instants.add(rest.takeInstant());
    }
    return instants;
  }

  /** Starts afresh, and returns what was held. Nothing may have been passed on yet. */
  List<Observation> clear() {
    List<Observation> dropped = held.all();
    held.clear();
    added = 0;
    inOrder = 0;
    return dropped;
  }

  /** That of the last event for 1, of the one before for 2, and so on. */
  private long lastTime(int back) {
    return lastTimes[(int) (added - back) & (WITNESSES - 1)];
  }
}
