package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.internal.checkpoint.EventCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Buffers events until the watermark passes them, and then releases them instant by instant. The
 * watermark is the earliest time among the last few events, less the allowed lateness, so one event
 * that is dated ahead cannot make the others late.
 */
final class OrderingBuffer extends Stateful<OrderingBuffer> {
  private static final int CLOCK_WINDOW = 16;
  private static final int EVENTS_TO_CONFIRM_A_LEAP = 4;
  private static final int GAPS_IN_A_LEAP = 6;
  private static final int MAX_HELD = 1_000_000;

  private static final long MAX_DELAY = Event.micros(86_400);

  /** The delay shrinks by one part in so many with each event. */
  private static final int DELAY_MEMORY = 2000;

  private final long lateness;
  private EventTimeQueue held = new EventTimeQueue();

  /** A ring buffer of the times of the last events. */
  @Stored private long[] lastTimes = new long[CLOCK_WINDOW];

  @Stored private long added;
  @Stored private long released = Long.MIN_VALUE;

  /** Added to the lateness while some events are known to come that much later. */
  @Stored(optional = true)
  private long delay;

  @Stored(optional = true)
  private Leap leap = new Leap();

  OrderingBuffer(long lateness) {
    this.lateness = lateness;
  }

  @Override
  public OrderingBuffer copy() {
    OrderingBuffer copy = super.copy();
    copy.held = held.copy();
    return copy;
  }

  Saved save(Function<Observation, Event> event) {
    return save().put("held", EventCodec.encode(held.all().stream().map(event)));
  }

  void restore(Saved saved, Function<Event, Optional<Observation>> resolve) {
    restore(saved);
    EventCodec.decode(saved.bytes("held"))
        .forEach(event -> resolve.apply(event).ifPresent(held::add));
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

    long latest = Long.MIN_VALUE;
    for (int i = 0; i < Math.min(added, CLOCK_WINDOW); i++) {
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
        IntStream.rangeClosed(1, (int) Math.min(added, CLOCK_WINDOW))
            .mapToLong(this::lastTime)
            .toArray();
    long[] last = LongStream.of(times).limit(EVENTS_TO_CONFIRM_A_LEAP).sorted().toArray();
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
    LongStream times = held.all().stream().mapToLong(Observation::time);
    return times.filter(time -> time <= bound).reduce(clock(), Math::max);
  }

  /** Holds the watermark back for events that come so long after their time. */
  void expectDelay(long micros) {
    delay = Math.max(delay, Math.min(micros, MAX_DELAY));
  }

  /** Holds an observation whose time says nothing about the stream's. */
  void hold(Observation observation) {
    held.add(observation);
  }

  /** By how much the last leap led ahead. */
  long leapSize() {
    return leap.size();
  }

  /**
   * Adds an observation, and gives {@code next} the instants that the watermark has passed. Returns
   * the observations that it has shown to be a misdated burst, which are no longer held.
   *
   * @param now the wall clock, or the greatest long
   */
  List<Observation> add(Observation observation, long now, Consumer<List<Observation>> next) {
    long time = observation.time();
    if (added >= CLOCK_WINDOW
        && !leap.isOpen()
        && time - lastTime(1) > Leap.MIN_SIZE
        && time - clock()
            > Math.max(Math.max(Leap.MIN_SIZE, lateness + delay), clock() - earliest())) {
      leap.begin(clock(), time, now);
    }
    held.add(observation);
    lastTimes[(int) (added++ % CLOCK_WINDOW)] = time;
    delay -= delay / DELAY_MEMORY;
    long earliest = earliest();
    // Fewer events than the window never moved the watermark, and wait for their time.
    List<Observation> misdated =
        leap.isOpen()
                && leap.see(time, earliest, CLOCK_WINDOW) == Leap.Verdict.FALSE
                && leap.eventsBeyond() >= CLOCK_WINDOW
            ? removeBeyondLeap()
            : List.of();
    long watermark = Math.min(earliest, leap.limit()) - lateness - delay;
    while (added >= CLOCK_WINDOW
        && !held.isEmpty()
        && (held.earliest() < watermark || held.size() > MAX_HELD)) {
      released = held.earliest();
      next.accept(held.takeInstant());
    }
    return misdated;
  }

  private long earliest() {
    long earliest = Long.MAX_VALUE;
    for (long time : lastTimes) {
      earliest = Math.min(earliest, time);
    }
    return earliest;
  }

  private List<Observation> removeBeyondLeap() {
    Map<Boolean, List<Observation>> beyond =
        held.all().stream().collect(Collectors.partitioningBy(each -> leap.isBeyond(each.time())));
    held = new EventTimeQueue();
    beyond.getOrDefault(false, List.of()).forEach(held::add);
    return beyond.getOrDefault(true, List.of());
  }

  /** The instants still held, up to and including a time. */
  List<List<Observation>> heldUpTo(long time) {
    EventTimeQueue rest = held.copy();
    List<List<Observation>> instants = new ArrayList<>();
    while (!rest.isEmpty() && rest.earliest() <= time) {
      instants.add(rest.takeInstant());
    }
    return instants;
  }

  /** Starts afresh, and returns what was held. Nothing may have been passed on yet. */
  List<Observation> clear() {
    List<Observation> dropped = held.all();
    held = new EventTimeQueue();
    added = 0;
    leap = new Leap();
    return dropped;
  }

  /** That of the last event for 1, of the one before for 2, and so on. */
  private long lastTime(int back) {
    return lastTimes[(int) (added - back) & (CLOCK_WINDOW - 1)];
  }
}
