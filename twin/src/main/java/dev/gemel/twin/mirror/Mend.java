package dev.gemel.twin.mirror;

import java.util.Locale;

/** A flaw in the stream that the mirror worked around. */
public enum Mend {
  MISSING_EVENT(
      "%d events came without the event before them, as when a stream is joined midway; the state"
          + " was mended and no duration was learned from the gap"),
  EXPIRED(
      "%d entities were not heard of for too long and were taken out; if visits really last that"
          + " long, set events.expire_after in the model"),
  UNEXPECTED_ROUTE(
      "%d entities arrived where no source or recent station sends them; check the model's routes,"
          + " or raise events.transfer_within"),
  UNKNOWN_CLASS(
      "%d entities had no class and were not counted as arrivals of any source; add 'class' to"
          + " their events"),
  AMBIGUOUS_TIME(
      "%d events had a local time that a clock change made ambiguous; no duration was learned from"
          + " them; give times with an offset"),
  UNUSED_READING(
      "%d sensor readings were accepted but not used: inputs are learned from the events of"
          + " entities");

  private final String message;

  Mend(String message) {
    this.message = message;
  }

  /** Its name in results. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public String describe(long count) {
    return message.replace("%d", Long.toString(count));
  }
}
