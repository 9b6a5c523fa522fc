package dev.gemel.benchmarks;

import dev.gemel.des.random.RandomStream;
import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventType;
import java.util.Comparator;
import java.util.PriorityQueue;

/** The endless events of a simulated desk with servers to spare, in order of time. */
final class Calls {
  private final PriorityQueue<Event> ahead =
      new PriorityQueue<>(Comparator.comparingLong(Event::time));
  private final RandomStream random;
  private final double gap;
  private double next = 1.7e9;
  private long calls;

  /** Calls come with this mean gap in seconds, and take three minutes. */
  Calls(double gap, long seed) {
    this.gap = gap;
    random = RandomStream.of(seed);
  }

  Event next() {
    while (ahead.isEmpty() || Event.micros(next) <= ahead.element().time()) {
      String call = "c" + calls++;
      ahead.add(Event.of(next, EventType.ARRIVE, call, "agents", ""));
      ahead.add(Event.of(next, EventType.START, call, "agents", ""));
      ahead.add(Event.of(next + 90 * random.gamma(2), EventType.END, call, "agents", ""));
      next += gap * random.exponential();
    }
    return ahead.remove();
  }
}
