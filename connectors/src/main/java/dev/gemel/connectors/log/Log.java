package dev.gemel.connectors.log;

import dev.gemel.twin.event.Event;
import dev.gemel.twin.event.EventCounts;
import java.util.List;
import java.util.stream.Stream;

/**
 * The events of some files, in order of time.
 *
 * @param unreadable how many rows were skipped
 * @param reasons why the first of them were
 * @param hasLocalTimes whether any time had no offset
 * @param hasAbsoluteTimes whether any time had one, or was an epoch number
 */
public record Log(
    List<Event> events,
    long unreadable,
    List<String> reasons,
    boolean hasLocalTimes,
    boolean hasAbsoluteTimes) {

  /** A twin's counts of these events, with the rows that never became events. */
  public EventCounts withUnreadable(EventCounts counts) {
    return new EventCounts(
        counts.accepted(),
        counts.rejected() + unreadable,
        counts.duplicate(),
        Stream.concat(reasons.stream(), counts.reasons().stream()).toList());
  }
}
