package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.model.Feed;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Decides when a stay has lasted so long that its last event was probably lost. */
final class Expiry extends Stateful<Expiry> {
  /** Nobody expires sooner, however short the visits are. */
  private static final double MIN_SERVICE_LIMIT = 900;

  private static final double MIN_WAIT_LIMIT = 3600;

  /** An entity that nobody has overtaken may simply be waiting for the next shift. */
  private static final double MIN_LIMIT_UNLESS_OVERTAKEN = 7 * 86_400;

  /** Until this many later services have ended, a long one may be part of a general slowdown. */
  private static final int OVERTAKERS = 10;

  private static final double MIN_LIMIT_IN_SLOWDOWN = 12 * 3600;

  private final @Nullable Double stated;
  private final double plannedLimit;
  private final double minServiceLimit;

  /** Only in a FIFO queue does being overtaken suggest that an entity has left. */
  private final boolean fifo;

  /** A ring buffer of when the last few services that ended had started. */
  @Stored private double[] startsOfEnded = new double[OVERTAKERS];

  @Stored private long ends;

  @Stored("last_heard")
  private double lastEvent = Double.NaN;

  @Stored(optional = true)
  private LostEnds lostEnds;

  @Stored(optional = true)
  private LossRate services = new LossRate();

  @Stored(optional = true)
  private LossRate waits = new LossRate();

  @Stored(optional = true)
  private LostWaits lostWaits = new LostWaits();

  Expiry(StationSpec spec, Feed feed) {
    lostEnds = new LostEnds(spec);
    stated = feed.expireAfter();
    plannedLimit =
        requireNonNull(spec.timings().get(Phase.SERVICE))
            .values()
            .mapToDouble(
                timing ->
                    timing instanceof Timing.Known known && !spec.rescales(Phase.SERVICE, known)
                        ? 4 * known.distribution().quantile(0.9999)
                        : 0)
            .max()
            .orElse(0);
    // Work that follows a clock may pause over a weekend, however short it has been so far.
    minServiceLimit =
        requireNonNull(spec.timings().get(Phase.SERVICE))
                .anyMatch(timing -> timing.terms().hasClock())
            ? MIN_LIMIT_UNLESS_OVERTAKEN
            : MIN_SERVICE_LIMIT;
    Rules rules = spec.rules();
    fifo =
        rules.order() == Rules.Order.FIRST_COME
            && rules.kit() == null
            && rules.units() == null
            && !rules.ages()
            && spec.teams() == null;
    Arrays.fill(startsOfEnded, Double.NEGATIVE_INFINITY);
  }

  void started(Stay stay) {
    lostEnds.started(stay);
  }

  /** Returns how many waits this one stands for. {@code late} says whether it had been given up. */
  int waited(double seconds, boolean abandoned, boolean late) {
    waits.ended(seconds, late);
    if (late) {
      lostWaits.cameBack();
    }
    return lostWaits.repeats(abandoned) ? 2 : 1;
  }

  /** An entity has ended that was not in service. */
  void endedUnstarted(String entity, double now, Occupants occupants) {
    boolean late = occupants.waiting.removeExpired(entity) != null;
    if (occupants.remove(occupants.waiting, entity, now) != null || late) {
      lostWaits.lostStart(late, services.odds());
    }
  }

  /** Closes an instant: takes out the services whose ends were lost, and returns how many. */
  int inferLost(double now, int servers, Occupants occupants, Machines machines) {
    int lost = lostEnds.settle(now, servers, occupants);
    if (stated == null
        && services.limit() < Double.POSITIVE_INFINITY
        && machines.down().isEmpty()) {
      lost +=
          occupants.expire(
              occupants.serving,
              now,
              stay ->
                  now - stay.since() > services.limit()
                      && Arrays.stream(startsOfEnded).anyMatch(start -> start > stay.since()));
    }
    services.gaveUp(lost);
    return lost;
  }

  void ended(Stay stay, double now, boolean late) {
    lostEnds.ended(stay);
    services.ended(now - stay.since(), late);
    startsOfEnded[(int) (ends++ % startsOfEnded.length)] = stay.since();
  }

  /**
   * Closes an instant: takes out the entities that are overdue, and returns how many.
   *
   * @param overtakenBefore those who arrived before this time and still wait have been overtaken
   */
  int expire(
      double now,
      double overtakenBefore,
      Occupants occupants,
      PreemptionTracker preemption,
      Machines machines) {
    double silence = now - lastEvent;
    lastEvent = now;
    Stays waiting = occupants.waiting;
    Stays serving = occupants.serving;
    // After an outage of the feed, those who seem to wait may have left long ago.
    if (silence > MIN_WAIT_LIMIT && silence > serviceLimit(serving)) {
      List.copyOf(waiting.all()).forEach(stay -> waiting.put(stay.untimed()));
    }
    int expired = preemption.expire(now, s -> waitedTooLong(s, now, false, occupants), occupants);
    // No stay that began after this can be overdue. The extra second allows for rounding.
    double recent = now - (stated != null ? stated : MIN_SERVICE_LIMIT) + 1;
    if (serving.mayExpire(recent)) {
      boolean allUp = machines.down().isEmpty();
      int overdue =
          occupants.expire(serving, now, s -> allUp && servedTooLong(s, now, silence, serving));
      services.gaveUp(silence > MIN_SERVICE_LIMIT ? 0 : overdue);
      expired += overdue;
    }
    if (waiting.mayExpire(Math.max(recent, now - waits.limit()))) {
      int overdue =
          occupants.expire(
              waiting, now, s -> waitedTooLong(s, now, s.since() < overtakenBefore, occupants));
      int lost = silence > MIN_SERVICE_LIMIT ? 0 : overdue;
      waits.gaveUp(lost);
      lostWaits.gaveUp(lost);
      expired += overdue;
    }
    return expired;
  }

  private boolean servedTooLong(Stay stay, double now, double silence, Stays serving) {
    double limit = serviceLimit(serving);
    return now - stay.since() > limit && (silence > limit || !mayBeSlowdown(stay, now));
  }

  private boolean waitedTooLong(Stay stay, double now, boolean overtaken, Occupants occupants) {
    double seen = occupants.waiting.hasHistory() ? occupants.waiting.durationLimit() : 0;
    double minimum = overtaken && fifo ? MIN_WAIT_LIMIT : MIN_LIMIT_UNLESS_OVERTAKEN;
    double learned = Math.max(minimum, Math.max(seen, serviceLimit(occupants.serving)));
    return now - stay.since()
        > (stated != null
            ? stated
            : overtaken && fifo ? Math.min(learned, waits.limit()) : learned);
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
    double seen = plannedLimit > 0 && !serving.hasHistory() ? 0 : serving.durationLimit();
    return Math.max(minServiceLimit, Math.max(plannedLimit, seen));
  }
}
