package dev.gemel.twin.internal.intake;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Observations, to be taken in their order, and ties as they came. Most come in order too, and
 * those are spared the heap.
 */
final class Pile {
  private record Held(long time, Observation observation, long number) {}

  private static final Comparator<Held> ORDER =
      (a, b) -> {
        int order = Long.compare(a.time, b.time);
        order = order != 0 ? order : Observation.ORDER.compare(a.observation, b.observation);
        return order != 0 ? order : Long.compare(a.number, b.number);
      };

  private final ArrayDeque<Held> run = new ArrayDeque<>();

  /** All are before the last of the run, so that is empty only if this is. */
  private final PriorityQueue<Held> stragglers = new PriorityQueue<>(ORDER);

  private long added;

  Pile() {}

  Pile(Pile other) {
    run.addAll(other.run);
    stragglers.addAll(other.stragglers);
    added = other.added;
  }

  void add(Observation observation) {
    Held held = new Held(observation.event().time(), observation, added++);
    (run.isEmpty() || ORDER.compare(held, run.getLast()) > 0 ? run : stragglers).add(held);
  }

  boolean isEmpty() {
    return run.isEmpty();
  }

  int size() {
    return run.size() + stragglers.size();
  }

  long earliest() {
    return leading().element().time;
  }

  /** Takes out all that have the earliest time. */
  List<Observation> takeInstant() {
    List<Observation> instant = new ArrayList<>(2);
    long time = earliest();
    do {
      instant.add(leading().remove().observation);
    } while (!isEmpty() && earliest() == time);
    return instant;
  }

  /** In no order. */
  LongStream times() {
    return held().mapToLong(Held::time);
  }

  /** As they came. */
  List<Observation> all() {
    return held().sorted(Comparator.comparingLong(Held::number)).map(Held::observation).toList();
  }

  void clear() {
    run.clear();
    stragglers.clear();
  }

  private Stream<Held> held() {
    return Stream.concat(run.stream(), stragglers.stream());
  }

  private Queue<Held> leading() {
    return stragglers.isEmpty() || ORDER.compare(run.getFirst(), stragglers.element()) < 0
        ? run
        : stragglers;
  }
}
