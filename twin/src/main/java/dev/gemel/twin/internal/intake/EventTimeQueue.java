package dev.gemel.twin.internal.intake;

import java.util.ArrayList;
import java.util.List;
import java.util.PriorityQueue;
import java.util.stream.LongStream;

/** A priority queue of observations by event time, and then by arrival. */
final class EventTimeQueue {
  private record Item(long time, long number, Observation observation) implements Comparable<Item> {
    @Override
    public int compareTo(Item other) {
      return time == other.time
          ? Long.compare(number, other.number)
          : Long.compare(time, other.time);
    }
  }

  private final PriorityQueue<Item> items;
  private long added;

  EventTimeQueue() {
    items = new PriorityQueue<>();
  }

  EventTimeQueue(EventTimeQueue other) {
    items = new PriorityQueue<>(other.items);
    added = other.added;
  }

  void add(Observation observation) {
    items.add(new Item(observation.time(), added++, observation));
  }

  boolean isEmpty() {
    return items.isEmpty();
  }

  int size() {
    return items.size();
  }

  long earliest() {
    return items.element().time;
  }

  /** Removes all observations of the earliest time. */
  List<Observation> takeInstant() {
    List<Observation> instant = new ArrayList<>(2);
    for (long time = earliest(); !isEmpty() && earliest() == time; ) {
      instant.add(items.remove().observation);
    }
    instant.sort(Observation.ORDER);
    return instant;
  }

  /** In no order. */
  LongStream times() {
    return items.stream().mapToLong(Item::time);
  }

  List<Observation> all() {
    return items.stream().sorted().map(Item::observation).toList();
  }
}
