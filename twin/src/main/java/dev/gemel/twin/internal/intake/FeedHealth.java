package dev.gemel.twin.internal.intake;

import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.event.Event;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** What has lately been wrong with a feed, where that could bias a forecast. */
final class FeedHealth extends Stateful<FeedHealth> {
  /** Shares are of about the last 500 events. */
  private static final double KEPT = 0.998;

  private static final double MIN_SHARE = 0.02;
  private static final double MIN_COUNT = 5;

  @Stored private double offered;
  @Stored private double rejected;
  @Stored private double misdated;
  @Stored private double sentAtEnd;
  @Stored private String lastReason = "";
  @Stored private String lastBurst = "";

  void accepted(boolean withItsEnd) {
    age();
    sentAtEnd += withItsEnd ? 1 : 0;
  }

  void rejected(String reason) {
    age();
    rejected++;
    lastReason = reason;
  }

  void burst(int events, String where) {
    misdated += events;
    lastBurst = where;
  }

  private void age() {
    offered = KEPT * offered + 1;
    rejected = faded(rejected);
    misdated = faded(misdated);
    sentAtEnd = faded(sentAtEnd);
  }

  /** Arithmetic on very small numbers is slow. */
  private static double faded(double count) {
    return count < 0.01 ? 0 : KEPT * count;
  }

  /** By subject, a message for each fault. */
  Map<String, String> faults(ServerClocks clocks, SourceOrder order) {
    Map<String, String> faults = new LinkedHashMap<>();
    if (rejected >= Math.max(MIN_COUNT, MIN_SHARE * offered)) {
      faults.put(
          "rejections",
          Math.round(100 * rejected / offered)
              + "% of the latest events were rejected, so the forecast may be biased; the last: "
              + lastReason);
    }
    if (misdated >= MIN_COUNT) {
      faults.put(
          "misdated events", lastBurst + "; they were rejected, so check the sender's clock");
    }
    clocks
        .offsets()
        .forEach(
            (server, offset) ->
                faults.put(
                    "clock of server " + server,
                    "the clock of server "
                        + server
                        + " seems to be "
                        + describe(offset)
                        + "; its events are corrected since that was found, but set the clock"));
    order
        .outliers()
        .forEach(
            source ->
                faults.putIfAbsent(
                    "clock of " + source.name(),
                    "the events of "
                        + source.name()
                        + " are dated about "
                        + describe(source.lead())
                        + (source.lead() > 0 ? " of" : "")
                        + " those sent with them, so waits and transfers may be biased; check its"
                        + " clock, or raise events.lateness if a sender lags"));
    return faults;
  }

  /** A lasting property of the feed, which needs no alert. */
  Optional<String> caveat() {
    return Optional.of(
            "visits are sent when they end, so those in progress are unknown and the forecast"
                + " starts with too few; send arrivals and starts as they happen")
        .filter(text -> sentAtEnd > offered / 4);
  }

  static String describe(long lead) {
    long minutes = Math.max(1, Math.round(Math.abs(Event.seconds(lead)) / 60));
    return (minutes < 120 ? minutes + " min" : String.format(Locale.ROOT, "%.1f h", minutes / 60.0))
        + (lead > 0 ? " ahead" : " behind");
  }
}
