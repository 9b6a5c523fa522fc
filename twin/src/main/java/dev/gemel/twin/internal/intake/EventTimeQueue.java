package dev.gemel.twin.internal.intake;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Observations, to be taken in their order, and ties as they came. Most come in order of time, and
 * those are spared the heap.
 */
final class EventTimeQueue {
  private record Straggler(long time, long number, Observation observation)
      implements Comparable<Straggler> {
    @Override
    public int compareTo(Straggler other) {
      return time == other.time
          ? Long.compare(number, other.number)
          : Long.compare(time, other.time);
    }
  }

  private final ArrayDeque<Observation> run = new ArrayDeque<>();

  /**
   * All are before the last of the run, so that is empty only if this is. Any of the same time in
   * the run came sooner.
   */
  private final PriorityQueue<Straggler> stragglers = new PriorityQueue<>();

  private long straggled;
  private long earliest = Long.MAX_VALUE;

  EventTimeQueue() {}

  EventTimeQueue(EventTimeQueue other) {
    run.addAll(other.run);
    stragglers.addAll(other.stragglers);
    straggled = other.straggled;
    earliest = other.earliest;
  }

  void add(Observation observation) {
    long time = observation.time();
    earliest = Math.min(earliest, time);
    if (run.isEmpty() || time >= run.getLast().time()) {
      run.add(observation);
    } else {
      stragglers.add(new Straggler(time, straggled++, observation));
    }
  }

  boolean isEmpty() {
    return run.isEmpty();
  }

  int size() {
    return run.size() + stragglers.size();
  }

  /** The greatest long if it is empty. */
  long earliest() {
    return earliest;
  }

  /** Takes out all that have the earliest time. */
  List<Observation> takeInstant() {
    List<Observation> instant = new ArrayList<>(2);
    while (!run.isEmpty() && run.getFirst().time() == earliest) {
      instant.add(run.removeFirst());
    }
    while (!stragglers.isEmpty() && stragglers.element().time == earliest) {
      instant.add(stragglers.remove().observation);
    }
    earliest =
        Math.min(
            run.isEmpty() ? Long.MAX_VALUE : run.getFirst().time(),
            stragglers.isEmpty() ? Long.MAX_VALUE : stragglers.element().time);
    if (instant.size() > 1) {
      instant.sort(Observation.ORDER);
    }
    return instant;
  }

  /** In no order. */
  LongStream times() {
    return LongStream.concat(
        run.stream().mapToLong(Observation::time), stragglers.stream().mapToLong(Straggler::time));
  }

  /** Those of one time stand as they came. */
  List<Observation> all() {
    return Stream.concat(run.stream(), stragglers.stream().sorted().map(Straggler::observation))
        .toList();
  }

  void clear() {
    run.clear();
    stragglers.clear();
    earliest = Long.MAX_VALUE;
  }
}
