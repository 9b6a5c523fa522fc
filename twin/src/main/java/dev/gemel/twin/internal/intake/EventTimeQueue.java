package dev.gemel.twin.internal.intake;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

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

  /** Most events come in order, and skip the heap. The last of all is always here. */
  private final Deque<Item> inOrder = new ArrayDeque<>();

  private final Queue<Item> late = new PriorityQueue<>();
  private long added;

  EventTimeQueue copy() {
    EventTimeQueue copy = new EventTimeQueue();
    copy.inOrder.addAll(inOrder);
    copy.late.addAll(late);
    copy.added = added;
    return copy;
  }

  void add(Observation observation) {
    Item item = new Item(observation.time(), added++, observation);
    (isEmpty() || item.time >= inOrder.getLast().time ? inOrder : late).add(item);
  }

  boolean isEmpty() {
    return inOrder.isEmpty();
  }

  int size() {
    return inOrder.size() + late.size();
  }

  private Queue<Item> front() {
    return late.isEmpty() || inOrder.element().compareTo(late.element()) < 0 ? inOrder : late;
  }

  long earliest() {
    return front().element().time;
  }

  /** Removes all observations of the earliest time. */
  List<Observation> takeInstant() {
    List<Observation> instant = new ArrayList<>(2);
    for (long time = earliest(); !isEmpty() && earliest() == time; ) {
      instant.add(front().remove().observation);
    }
    instant.sort(Observation.ORDER);
    return instant;
  }

  List<Observation> all() {
    return Stream.concat(inOrder.stream(), late.stream().sorted()).map(Item::observation).toList();
  }
}
