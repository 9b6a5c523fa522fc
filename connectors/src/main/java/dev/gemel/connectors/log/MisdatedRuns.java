package dev.gemel.connectors.log;

import dev.gemel.twin.event.Event;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjLongConsumer;

/**
 * Finds the runs of rows that are dated far ahead in a file of events that is otherwise in order of
 * time: time leaps forward, and soon comes back to where it would have been. Sorting would hide
 * that.
 */
final class MisdatedRuns {
  private static final long MIN_LEAP = Event.micros(600);
  private static final int MIN_ORDERED = 50;
  private static final int MAX_RUN = 100_000;

  private final Consumer<Event> sound;
  private final ObjLongConsumer<Event> misdated;
  private final Deque<Long> recent = new ArrayDeque<>();
  private final List<Event> run = new ArrayList<>();
  private final List<Event> after = new ArrayList<>();
  private long ordered;

  /** {@code misdated} receives an event with the microseconds by which it is ahead. */
  MisdatedRuns(Consumer<Event> sound, ObjLongConsumer<Event> misdated) {
    this.sound = sound;
    this.misdated = misdated;
  }

  void add(Event event) {
    if (run.isEmpty()) {
      if (ordered >= MIN_ORDERED && event.time() - recent.getLast() > Math.max(MIN_LEAP, span())) {
        run.add(event);
      } else {
        pass(event);
      }
    } else if (event.time() - recent.getLast() < leap() / 2 + (last(run) - run.get(0).time())
        && event.time() < last(run) - leap() / 2) {
      after.add(event);
      if (after.size() == MIN_ORDERED) {
        settle();
      }
    } else if (!after.isEmpty() || run.size() >= Math.min(MAX_RUN, ordered)) {
      flush();
      pass(event);
    } else if (event.time() - last(run) > Math.max(MIN_LEAP, span())) {
      flush();
      add(event);
    } else {
      run.add(event);
    }
  }

  /**
   * The rows after the run must go on from those before it, with no more than its length between.
   */
  private void settle() {
    long gap = after.get(0).time() - recent.getLast();
    if (gap > -MIN_LEAP && gap <= last(run) - run.get(0).time() + span()) {
      long leap = leap();
      run.forEach(event -> misdated.accept(event, leap));
      run.clear();
    }
    flush();
  }

  /** Passes on what it holds. */
  void flush() {
    run.forEach(this::pass);
    after.forEach(this::pass);
    run.clear();
    after.clear();
  }

  private void pass(Event event) {
    ordered = recent.isEmpty() || event.time() > recent.getLast() - MIN_LEAP ? ordered + 1 : 0;
    recent.add(event.time());
    if (recent.size() > MIN_ORDERED) {
      recent.remove();
    }
    sound.accept(event);
  }

  private long leap() {
    return run.get(0).time() - recent.getLast();
  }

  private long span() {
    return recent.getLast() - recent.getFirst();
  }

  private static long last(List<Event> events) {
    return events.get(events.size() - 1).time();
  }
}
