package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Decides when an entity has been at a station for too long to believe. */
final class Expiry {
  /** Nobody expires sooner, however short the visits are. */
  private static final double MIN_SERVICE_LIMIT = 900;

  private static final double MIN_WAIT_LIMIT = 3600;

  /** An entity that nobody has overtaken may simply be waiting for the next shift. */
  private static final double MIN_LIMIT_IN_TURN = 7 * 86_400;

  /** Until this many later services have ended, a long one may be part of a general slowdown. */
  private static final int OVERTAKERS = 10;

  private static final double MIN_LIMIT_IN_SLOWDOWN = 12 * 3600;

  private final @Nullable Double stated;
  private final double plannedLimit;

  /** Where the order is not that of arrival, being overtaken means nothing. */
  private final boolean inTurn;

  /** When the last few services that ended had started. */
  private final double[] startsOfEnded;

  private long ends;
  private double lastHeard = Double.NaN;

  Expiry(StationSpec spec, Feed feed) {
    stated = feed.expireAfter();
    plannedLimit =
        requireNonNull(spec.timings().get(Phase.SERVICE))
            .values()
            .mapToDouble(
                timing ->
                    timing instanceof Timing.Known known
                        ? 4 * known.distribution().quantile(0.9999)
                        : 0)
            .max()
            .orElse(0);
    inTurn = spec.rules().order() == Rules.Order.FIRST_COME && spec.rules().kit() == null;
    startsOfEnded = new double[OVERTAKERS];
    Arrays.fill(startsOfEnded, Double.NEGATIVE_INFINITY);
  }

  Expiry(Expiry other) {
    stated = other.stated;
    plannedLimit = other.plannedLimit;
    inTurn = other.inTurn;
    startsOfEnded = other.startsOfEnded.clone();
    ends = other.ends;
    lastHeard = other.lastHeard;
  }

  void ended(Stay stay) {
    startsOfEnded[(int) (ends++ % OVERTAKERS)] = stay.since();
  }

  /** Notes a sign of life, and returns how long there had been none. */
  double hear(double now) {
    double unheard = now - lastHeard;
    lastHeard = now;
    return unheard;
  }

  /** Whether the feed may have been down, so that those who seem to wait may have left. */
  boolean isOutage(double unheard, Stays serving) {
    return unheard > MIN_WAIT_LIMIT && unheard > serviceLimit(serving);
  }

  /** Whoever began a stay at this time or later is not overdue, with a second to spare. */
  double safeSince(double now) {
    return now - (stated != null ? stated : MIN_SERVICE_LIMIT) + 1;
  }

  boolean servedTooLong(Stay stay, double now, double unheard, Stays serving) {
    double limit = serviceLimit(serving);
    return now - stay.since() > limit && (unheard > limit || !mayBeSlowdown(stay, now));
  }

  boolean waitedTooLong(Stay stay, double now, boolean overtaken, Stays waiting, Stays serving) {
    double seen = waiting.hasHistory() ? waiting.limit() : 0;
    return now - stay.since()
        > (stated != null
            ? stated
            : Math.max(
                overtaken && inTurn ? MIN_WAIT_LIMIT : MIN_LIMIT_IN_TURN,
                Math.max(seen, serviceLimit(serving))));
  }

  private boolean mayBeSlowdown(Stay stay, double now) {
    return stated == null
        && now - stay.since() < MIN_LIMIT_IN_SLOWDOWN
        && Arrays.stream(startsOfEnded).anyMatch(start -> start <= stay.since());
  }

  private double serviceLimit(Stays serving) {
    if (stated != null) {
      return stated;
    }
    double seen = plannedLimit > 0 && !serving.hasHistory() ? 0 : serving.limit();
    return Math.max(MIN_SERVICE_LIMIT, Math.max(plannedLimit, seen));
  }

  Saved save() {
    return new Saved()
        .put("starts_of_ended", startsOfEnded)
        .put("ends", ends)
        .put("last_heard", lastHeard);
  }

  void restore(Saved saved) {
    saved.numbers("starts_of_ended", startsOfEnded);
    ends = saved.whole("ends");
    lastHeard = saved.number("last_heard");
  }
}
