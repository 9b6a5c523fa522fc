package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import org.jspecify.annotations.Nullable;

/**
 * How the events of a system behave. Times are seconds.
 *
 * @param lateness how far out of order an event may come
 * @param resolution the tick of the clock that stamps them; null reads it from the times
 * @param expireAfter how long an entity may wait or be served unheard of; null learns it
 * @param transferWithin how long an entity may take from one station to the next
 * @param runningCounters whether counters show their totals, and not what has come since the last
 *     reading
 */
public record Feed(
    double lateness,
    @Nullable Double resolution,
    @Nullable Double expireAfter,
    double transferWithin,
    boolean runningCounters,
    @Internal boolean arrivalsOnly,
    @Internal StateMap states) {
  /** With {@code arrivalsOnly}, no event tells what becomes of an entity. */
  @Internal
  public Feed {}

  public Feed(
      double lateness,
      @Nullable Double resolution,
      @Nullable Double expireAfter,
      double transferWithin,
      boolean runningCounters) {
    this(lateness, resolution, expireAfter, transferWithin, runningCounters, false, StateMap.USUAL);
  }

  public static final Feed USUAL = new Feed(120, null, null, 3600, false);
}
