package dev.gemel.twin.backtest;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.Twin;
import dev.gemel.twin.event.Event;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A log, and the states of a twin at some times in it. A twin can go on from the latest state that
 * is early enough, and ends up as if it had learned the whole log.
 *
 * @param log in order of time
 * @param checkpoints by the time up to which each has had the log's events; one at the least long
 *     has had none of them
 */
@Internal
public record TwinHistory(Iterable<Event> log, NavigableMap<Long, Saved> checkpoints) {
  /** The days before the end at which states are kept, for the track record to start from. */
  private static final int[] DAYS_BACK = {128, 32, 16, 8, 0};

  public static TwinHistory of(Iterable<Event> log) {
    return new TwinHistory(log, new TreeMap<>());
  }

  /** With more events, in order of time. They may overlap with its own. */
  public TwinHistory followedBy(Iterable<Event> more) {
    Iterator<Event> first = more.iterator();
    if (!first.hasNext()) {
      return this;
    }
    return new TwinHistory(
        () -> merged(log.iterator(), more.iterator()),
        new TreeMap<>(checkpoints.headMap(first.next().time(), false)));
  }

  /** Restores a new twin to its latest state up to a time, and returns the events that it lacks. */
  public Iterable<Event> resume(Twin twin, long time) {
    Map.Entry<Long, Saved> state = checkpoints.floorEntry(time);
    if (state == null) {
      return log;
    }
    twin.restore(state.getValue());
    return () ->
        StreamSupport.stream(log.spliterator(), false)
            .filter(event -> event.time() > state.getKey())
            .iterator();
  }

  /** Takes a new twin to the end of the log, and returns the history with the states to keep. */
  public TwinHistory learn(Twin twin) {
    long end = Long.MIN_VALUE;
    long begin = Long.MAX_VALUE;
    for (Event event : log) {
      begin = Math.min(begin, event.time());
      end = event.time();
    }
    TwinReplay replay = new TwinReplay(twin, resume(twin, Long.MAX_VALUE));
    long reached = checkpoints.isEmpty() ? Long.MIN_VALUE : checkpoints.lastKey();
    NavigableMap<Long, Saved> kept = new TreeMap<>(checkpoints.headMap(Long.MIN_VALUE, true));
    for (int days : begin > end ? new int[0] : DAYS_BACK) {
      long time = end - Event.micros(86_400.0 * days);
      if (time >= reached && time >= begin) {
        replay.offerUpTo(time);
        kept.put(time, twin.save());
      } else {
        Optional.ofNullable(checkpoints.floorEntry(time))
            .ifPresent(old -> kept.put(old.getKey(), old.getValue()));
      }
    }
    return new TwinHistory(log, kept);
  }

  private static Iterator<Event> merged(Iterator<Event> older, Iterator<Event> newer) {
    return new Iterator<>() {
      private @Nullable Event left = take(older);
      private @Nullable Event right = take(newer);

      @Override
      public boolean hasNext() {
        return left != null || right != null;
      }

      @Override
      public Event next() {
        Event next = left;
        if (next != null && (right == null || next.time() <= right.time())) {
          left = take(older);
          return next;
        }
        next = Optional.ofNullable(right).orElseThrow();
        right = take(newer);
        return next;
      }
    };
  }

  private static @Nullable Event take(Iterator<Event> events) {
    return events.hasNext() ? events.next() : null;
  }
}
