package dev.gemel.connectors.log;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * The events of some files.
 *
 * @param inOrder of time. They need not fit in memory, and can be gone through again and again
 * @param hasLocalTimes whether any time had no offset
 * @param hasAbsoluteTimes whether any time had one, or was an epoch number
 */
public record Log(
    Iterable<Event> inOrder,
    long size,
    Quality quality,
    boolean hasLocalTimes,
    boolean hasAbsoluteTimes) {
  /** All the events at once, in order of time. */
  public List<Event> events() {
    List<Event> all = new ArrayList<>();
    inOrder.forEach(all::add);
    return all;
  }

  /** How many rows were skipped. */
  public long unreadable() {
    return quality.unreadable();
  }

  /** Why the first of them were. */
  public List<String> reasons() {
    return quality.reasons();
  }

  /** A twin's counts of these events, with the rows that never became events. */
  public EventCounts withUnreadable(EventCounts counts) {
    return new EventCounts(
        counts.accepted(),
        counts.rejected() + unreadable(),
        counts.duplicate(),
        Stream.concat(reasons().stream(), counts.reasons().stream()).toList());
  }
}
