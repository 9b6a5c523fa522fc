package dev.gemel.twin.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Ledger;
import dev.gemel.des.flow.Totals;
import dev.gemel.twin.event.Observation;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import dev.gemel.twin.model.Timing;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One station of the real system. Times are seconds since the epoch. */
public final class StationMirror {
  /** Nobody expires sooner, however short the visits are. */
  private static final double LEAST_SERVICE_LIMIT = 900;

  private static final double LEAST_WAIT_LIMIT = 3600;

  /** An entity that nobody has overtaken may simply be waiting for the next shift. */
  private static final double LEAST_LIMIT_IN_TURN = 7 * 86_400;

  /** Until this many later services have ended, a long one may be part of a general slowdown. */
  private static final int OVERTAKERS = 10;

  private static final double LEAST_LIMIT_IN_SLOWDOWN = 12 * 3600;

  private final int index;
  private final StationSpec spec;
  private final @Nullable Double expireAfter;
  private final double plannedLimit;
  private final Stays waiting;
  private final Stays serving;
  private final Ledger[] ledgers;
  private final Duty duty;

  /** When the last few services that ended had started. */
  private final double[] startsOfEnded;

  private long ends;
  private double lastHeard = Double.NaN;
  private double lastStart = Double.NEGATIVE_INFINITY;
  private double latestArrivalStarted = Double.NEGATIVE_INFINITY;

  StationMirror(Model model, int index) {
    this.index = index;
    spec = model.stations().get(index);
    expireAfter = model.feed().expireAfter();
    plannedLimit =
        spec.service() instanceof Timing.Known known
            ? 4 * known.distribution().quantile(0.9999)
            : 0;
    waiting = new Stays();
    serving = new Stays();
    ledgers = new Ledger[model.sources().size()];
    Arrays.setAll(ledgers, source -> new Ledger());
    duty = new Duty(spec.servers(), model.zone());
    startsOfEnded = new double[OVERTAKERS];
    Arrays.fill(startsOfEnded, Double.NEGATIVE_INFINITY);
  }

  StationMirror(StationMirror other) {
    index = other.index;
    spec = other.spec;
    expireAfter = other.expireAfter;
    plannedLimit = other.plannedLimit;
    waiting = new Stays(other.waiting);
    serving = new Stays(other.serving);
    ledgers = Arrays.stream(other.ledgers).map(Ledger::new).toArray(Ledger[]::new);
    duty = new Duty(other.duty);
    startsOfEnded = other.startsOfEnded.clone();
    ends = other.ends;
    lastHeard = other.lastHeard;
    lastStart = other.lastStart;
    latestArrivalStarted = other.latestArrivalStarted;
  }

  /** Those who wait, longest first. */
  public Collection<Stay> waiting() {
    return waiting.all();
  }

  public Collection<Stay> inService() {
    return serving.all();
  }

  public Duty duty() {
    return duty;
  }

  /** When a service last started. */
  public double lastStart() {
    return lastStart;
  }

  /** The latest time of arrival among those who have started service. */
  public double latestArrivalStarted() {
    return latestArrivalStarted;
  }

  /** One source's totals since the stream began, if nothing more happens up to now. */
  public Totals totals(int source, double now) {
    return ledgers[source].totals(now, duty.serverTime(now, serving.size()));
  }

  boolean isWaiting(String entity) {
    return waiting.contains(entity);
  }

  boolean isServing(String entity) {
    return serving.contains(entity);
  }

  /** Whether an entity that leaves unserved has only just come, and found no waiting place. */
  boolean isTurnedAway(Observation o) {
    Stay stay = waiting.get(o.entity());
    return stay != null && stay.since() == o.seconds() && waiting.size() > spec.queueLimit();
  }

  void countDuty(double now) {
    duty.count(now, serving.size());
  }

  /** Returns false if the entity's previous visit here had not ended. */
  boolean arrive(Observation o, int source) {
    boolean clean = leave(waiting, o) == null;
    clean &= leave(serving, o) == null;
    waiting.put(new Stay(o.entity(), source, o.seconds(), "", !o.event().timeIsGuessed()));
    ledgers[source].arrived();
    ledgers[source].changeWaiting(o.seconds(), 1);
    return clean;
  }

  /** Returns false if the entity was not known to be waiting. */
  boolean start(Observation o, int assumedSource, Evidence evidence) {
    Stay stay = leaveQueue(o, false, evidence);
    leave(serving, o);
    int source = stay == null ? assumedSource : stay.source();
    serving.put(
        new Stay(o.entity(), source, o.seconds(), o.event().server(), !o.event().timeIsGuessed()));
    ledgers[source].changeBusy(o.seconds(), 1);
    lastStart = o.seconds();
    if (stay != null) {
      latestArrivalStarted = Math.max(latestArrivalStarted, stay.since());
    }
    return stay != null;
  }

  /** Returns the stay that ended, or null if the entity was not known to be in service. */
  @Nullable Stay end(Observation o, int assumedSource, Evidence evidence) {
    Stay stay = leave(serving, o);
    stay = stay == null ? serving.removeExpired(o.entity()) : stay;
    if (stay == null) {
      leave(waiting, o);
    } else if (stay.timed() && !o.event().timeIsGuessed()) {
      serving.noteLength(o.seconds() - stay.since());
      evidence.served(index, stay.since(), o.seconds(), true);
    }
    if (stay != null) {
      startsOfEnded[(int) (ends++ % OVERTAKERS)] = stay.since();
    }
    ledgers[stay == null ? assumedSource : stay.source()].completed();
    return stay;
  }

  /** Returns false if the entity was not known to be waiting. */
  boolean abandon(Observation o, int assumedSource, Evidence evidence) {
    if (isTurnedAway(o)) {
      ledgers[requireNonNull(leave(waiting, o)).source()].lost();
      return true;
    }
    Stay stay = leaveQueue(o, true, evidence);
    leave(serving, o);
    ledgers[stay == null ? assumedSource : stay.source()].abandoned();
    return stay != null;
  }

  /**
   * Work that may be on the failed server is followed no further, lest the repair pass for service.
   */
  boolean fail(Observation o, Evidence evidence) {
    String server = o.event().server();
    List<Stay> suspects =
        serving.all().stream()
            .filter(
                stay -> server.isEmpty() || stay.server().isEmpty() || stay.server().equals(server))
            .toList();
    boolean certain =
        suspects.size() == 1
            && (spec.servers().equals(new Servers.Fixed(1))
                || (!server.isEmpty() && !suspects.get(0).server().isEmpty()));
    for (Stay stay : suspects) {
      if (stay.timed()) {
        evidence.served(index, stay.since(), o.seconds(), false);
        serving.put(stay.untimed());
      }
    }
    return duty.fail(new Duty.Outage(server, o.seconds(), certain ? suspects.get(0).entity() : ""));
  }

  boolean repair(Observation o) {
    Optional<Duty.Outage> outage = duty.repair(o.event().server());
    Stay held = outage.map(ended -> serving.get(ended.entity())).orElse(null);
    if (held != null && held.since() <= outage.orElseThrow().since()) {
      double downtime = o.seconds() - outage.orElseThrow().since();
      serving.put(
          new Stay(held.entity(), held.source(), held.since() + downtime, held.server(), false));
    }
    return outage.isPresent();
  }

  /** Takes out the entities that have been here too long to believe, and returns how many. */
  int expire(double now) {
    int expired = 0;
    double unheard = now - lastHeard;
    lastHeard = now;
    double limit = serviceLimit();
    if (unheard > Math.max(LEAST_WAIT_LIMIT, limit)) {
      // The feed may have been down, and those who seem to wait may have left.
      List.copyOf(waiting.all()).forEach(stay -> waiting.put(stay.untimed()));
    }
    Predicate<Stay> servedTooLong =
        stay ->
            duty.outages().isEmpty()
                && now - stay.since() > limit
                && (unheard > limit || !mayBeSlowdown(stay, now));
    for (Stay stay = serving.expire(servedTooLong);
        stay != null;
        stay = serving.expire(servedTooLong)) {
      ledgers[stay.source()].changeBusy(now, -1);
      expired++;
    }
    Predicate<Stay> waitedTooLong = stay -> now - stay.since() > waitLimit(stay);
    for (Stay stay = waiting.expire(waitedTooLong);
        stay != null;
        stay = waiting.expire(waitedTooLong)) {
      ledgers[stay.source()].changeWaiting(now, -1);
      expired++;
    }
    return expired;
  }

  private boolean mayBeSlowdown(Stay stay, double now) {
    return expireAfter == null
        && now - stay.since() < LEAST_LIMIT_IN_SLOWDOWN
        && Arrays.stream(startsOfEnded).anyMatch(start -> start <= stay.since());
  }

  private double serviceLimit() {
    if (expireAfter != null) {
      return expireAfter;
    }
    double seen = plannedLimit > 0 && !serving.hasHistory() ? 0 : serving.limit();
    return Math.max(LEAST_SERVICE_LIMIT, Math.max(plannedLimit, seen));
  }

  private double waitLimit(Stay stay) {
    if (expireAfter != null) {
      return expireAfter;
    }
    boolean overtaken = stay.since() < latestArrivalStarted;
    double seen = waiting.hasHistory() ? waiting.limit() : 0;
    return Math.max(
        overtaken ? LEAST_WAIT_LIMIT : LEAST_LIMIT_IN_TURN, Math.max(seen, serviceLimit()));
  }

  private @Nullable Stay leaveQueue(Observation o, boolean abandoned, Evidence evidence) {
    Stay stay = leave(waiting, o);
    stay = stay == null ? waiting.removeExpired(o.entity()) : stay;
    if (stay != null) {
      ledgers[stay.source()].waited(o.seconds() - stay.since());
      if (stay.timed() && !o.event().timeIsGuessed()) {
        waiting.noteLength(o.seconds() - stay.since());
        evidence.waited(index, stay.since(), o.seconds(), abandoned);
      }
    }
    return stay;
  }

  private @Nullable Stay leave(Stays phase, Observation o) {
    Stay stay = phase.remove(o.entity());
    if (stay != null && phase.equals(waiting)) {
      ledgers[stay.source()].changeWaiting(o.seconds(), -1);
    } else if (stay != null) {
      ledgers[stay.source()].changeBusy(o.seconds(), -1);
    }
    return stay;
  }
}
