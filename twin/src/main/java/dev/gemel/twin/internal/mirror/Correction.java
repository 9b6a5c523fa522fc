package dev.gemel.twin.internal.mirror;

/** A flaw in the stream that the mirror worked around. */
public enum Correction {
  MISSING_EVENT(
      "events without the event before them, as when a stream is joined midway",
      "the state was mended, and no duration was learned from the gap"),
  MISSING_START(
      "entities that ended without having started",
      "they seemed to wait throughout, which misleads about servers and patience; log 'start'"
          + " events"),
  EXPIRED(
      "entities not heard of for too long",
      "they were taken out; if visits really last that long, set events.expire_after in the model"),
  LOST_END(
      "services whose 'end' events were lost",
      "they were taken out and not learned from, which is unbiased unless long or short ones are"
          + " lost more often; check the feed"),
  LOST_ARRIVAL(
      "entities whose 'arrive' events were lost",
      "they were counted as arrivals, and their waits were left out; check the feed"),
  UNEXPECTED_ROUTE(
      "entities that arrived where no source or recent station sends them",
      "check the model's routes, or raise events.transfer_within"),
  PARALLEL_STEP(
      "steps that began before the entity's last one had ended",
      "forecasts take such steps one after the other; if they run side by side, split them in the"
          + " model"),
  UNEXPECTED_ABANDONMENT(
      "entities that abandoned a station with no patience in the model",
      "forecasts have nobody abandon there; add patience: learn"),
  UNKNOWN_CLASS(
      "entities with no class",
      "they were not counted as arrivals of any source; add 'class' to their events"),
  AMBIGUOUS_TIME(
      "events at a local time that a clock change made ambiguous",
      "no duration was learned from them; give times with an offset"),
  UNNAMED_SERVER(
      "services with no 'server' at a station whose servers slow down when shared",
      "their durations were not learned from; add 'server' to start events"),
  UNKNOWN_TEAM(
      "capacity events that name no team of their station",
      "they were left out; give the team's name as 'server'"),
  LOST_ORDER(
      "orders whose entities never came, or that found the order book full",
      "they were taken out; if no-shows are usual, add appointments: learn to the source"),
  UNUSED_READING(
      "readings at stations whose entities are seen",
      "they were accepted but not used, since events say more"),
  UNUSED_FAILURE(
      "failures and repairs that a machine's state had told already",
      "they were not counted again"),
  UNNAMED_FAILURE(
      "failures and repairs with no 'server' at a station whose machines report states",
      "they were left out; name the machine"),
  READING_GAP(
      "counts after a gap in the readings that seem to cover only its end", "they were left out"),
  COUNTER_RESET(
      "running totals that fell", "each was taken as a reset, and its interval was left out"),
  ABSURD_READING("readings over ten times any other of their sensor", "they were left out"),
  RUNNING_TOTAL(
      "counters whose values kept rising",
      "they were taken as counts since the last reading; if they are totals, set events.counters to"
          + " running");

  private final String flaw;
  private final String consequence;

  Correction(String flaw, String consequence) {
    this.flaw = flaw;
    this.consequence = consequence;
  }

  /** Whether it shows that events are missing. */
  boolean isLoss() {
    return this == MISSING_EVENT
        || this == MISSING_START
        || this == EXPIRED
        || this == LOST_END
        || this == LOST_ARRIVAL;
  }

  public String describe(long count) {
    return flaw + ": " + count + "; " + consequence;
  }
}
