package dev.gemel.des.kernel;

import java.util.Arrays;

/**
 * Pending events, ordered by time, then priority, then insertion number.
 *
 * <p>A binary heap in primitive arrays. An event is an {@code int} whose meaning is the owner's.
 * There is no removal by handle: the owner remembers the ticket of each live event and ignores the
 * others when they come due, which keeps sifting cheap.
 */
public final class EventQueue {
  /** The lowest priority; 0 is the highest. */
  public static final int LAST_PRIORITY = (1 << 12) - 1;

  private static final int PRIORITY_SHIFT = 51;

  /** Tells live events from cancelled ones. */
  @FunctionalInterface
  public interface Filter {
    boolean isLive(int event, long ticket);
  }

  private double[] times;
  private long[] tickets;
  private int[] events;
  private int size;
  private long inserted;

  public EventQueue() {
    times = new double[32];
    tickets = new long[32];
    events = new int[32];
  }

  /** An independent copy. */
  public EventQueue(EventQueue other) {
    times = other.times.clone();
    tickets = other.tickets.clone();
    events = other.events.clone();
    size = other.size;
    inserted = other.inserted;
  }

  /** Adds an event and returns its ticket, a positive number that no other event has. */
  public long add(double time, int priority, int event) {
    if (size == times.length) {
      times = Arrays.copyOf(times, 2 * size);
      tickets = Arrays.copyOf(tickets, 2 * size);
      events = Arrays.copyOf(events, 2 * size);
    }
    long ticket = (long) priority << PRIORITY_SHIFT | ++inserted;
    int hole = size++;
    while (hole > 0) {
      int parent = (hole - 1) >> 1;
      if (precedes(parent, time, ticket)) {
        break;
      }
      put(hole, times[parent], tickets[parent], events[parent]);
      hole = parent;
    }
    put(hole, time, ticket, event);
    return ticket;
  }

  /** Drops all events. */
  public void clear() {
    size = 0;
  }

  public int size() {
    return size;
  }

  /** The time of the first event; infinite when there is none. */
  public double firstTime() {
    return size == 0 ? Double.POSITIVE_INFINITY : times[0];
  }

  /** The first event, which must exist. */
  public int first() {
    return events[0];
  }

  /** The ticket of the first event, which must exist. */
  public long firstTicket() {
    return tickets[0];
  }

  /** Removes the first event and returns it. */
  public int removeFirst() {
    if (size == 0) {
      throw new IllegalStateException("no event is pending");
    }
    int first = events[0];
    size--;
    siftDown(0, times[size], tickets[size], events[size]);
    return first;
  }

  /** Drops cancelled events, in linear time. */
  public void retain(Filter filter) {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      if (filter.isLive(events[i], tickets[i])) {
        put(kept++, times[i], tickets[i], events[i]);
      }
    }
    size = kept;
    for (int i = size / 2 - 1; i >= 0; i--) {
      siftDown(i, times[i], tickets[i], events[i]);
    }
  }

  private void siftDown(int from, double time, long ticket, int event) {
    int hole = from;
    for (int child = 2 * hole + 1; child < size; child = 2 * hole + 1) {
      if (child + 1 < size) {
        child += precedes(child + 1, times[child], tickets[child]) ? 1 : 0;
      }
      if (!precedes(child, time, ticket)) {
        break;
      }
      put(hole, times[child], tickets[child], events[child]);
      hole = child;
    }
    put(hole, time, ticket, event);
  }

  private boolean precedes(int index, double time, long ticket) {
    double own = times[index];
    return own == time ? tickets[index] < ticket : own < time;
  }

  private void put(int index, double time, long ticket, int event) {
    times[index] = time;
    tickets[index] = ticket;
    events[index] = event;
  }
}
