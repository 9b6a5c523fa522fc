package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.flow.TotalsAccumulator;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.Servers;
import dev.gemel.twin.model.StationSpec;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One station of the real system. Times are seconds since the epoch. */
public final class StationMirror {
  private final int index;
  private final StationSpec spec;
  private final Stays waiting;
  private final Stays serving;
  private final TotalsAccumulator[] ledgers;
  private final ServersOnDuty duty;
  private final Machines machines;
  private final Expiry expiry;
  private final @Nullable PreemptionTracker pauses;
  private final @Nullable Turnaround turnaround;
  private int busy;
  private double lastStart = Double.NEGATIVE_INFINITY;
  private double latestArrivalStarted = Double.NEGATIVE_INFINITY;

  /** Of the instant in hand: the starts, the ends of parts, and arrivals less those who left. */
  private int starts;

  private int partsEnded;
  private int newcomers;

  StationMirror(Model model, int index) {
    this.index = index;
    spec = model.stations().get(index);
    waiting = new Stays();
    serving = new Stays();
    ledgers = new TotalsAccumulator[model.sources().size()];
    Arrays.setAll(ledgers, source -> new TotalsAccumulator());
    duty = new ServersOnDuty(spec, model.zone());
    machines = new Machines(index);
    expiry = new Expiry(spec, model.feed());
    pauses =
        spec.rules().interrupts() && together() == 1
            ? new PreemptionTracker(spec.rules(), model.sources())
            : null;
    turnaround =
        spec.timings().containsKey(Phase.SETUP) || spec.timings().containsKey(Phase.WRAP_UP)
            ? new Turnaround(index, spec)
            : null;
  }

  /** Between instants only. */
  StationMirror(StationMirror other) {
    index = other.index;
    spec = other.spec;
    waiting = new Stays(other.waiting);
    serving = new Stays(other.serving);
    ledgers =
        Arrays.stream(other.ledgers).map(TotalsAccumulator::copy).toArray(TotalsAccumulator[]::new);
    duty = new ServersOnDuty(other.duty);
    machines = new Machines(other.machines);
    expiry = new Expiry(other.expiry);
    pauses = other.pauses == null ? null : new PreemptionTracker(other.pauses);
    turnaround = other.turnaround == null ? null : new Turnaround(other.turnaround);
    busy = other.busy;
    lastStart = other.lastStart;
    latestArrivalStarted = other.latestArrivalStarted;
  }

  /** Between instants only. */
  Saved save() {
    return new Saved()
        .put("waiting", waiting.save())
        .put("serving", serving.save())
        .putAll("ledgers", List.of(ledgers), TotalsAccumulator::save)
        .put("duty", duty.save())
        .put("machines", machines.save())
        .put("expiry", expiry.save())
        .putAll("paused", interrupted(), PreemptionTracker.Pause::save)
        .putIfAny("turnaround", turnaround, Turnaround::save)
        .put("last_start", lastStart)
        .put("latest_arrival_started", latestArrivalStarted);
  }

  /** {@code now} is the time of the last instant before it was saved. */
  void restore(Saved saved, Renumbering places, double now) {
    waiting.restore(saved.part("waiting"), places);
    serving.restore(saved.part("serving"), places);
    busy = (int) serving.all().stream().filter(Stay::holdsServer).count();
    places.forSources(saved.parts("ledgers"), (ledger, source) -> ledgers[source].restore(ledger));
    duty.restore(saved.part("duty"));
    machines.restore(saved.part("machines"));
    expiry.restore(saved.part("expiry"));
    lastStart = saved.number("last_start");
    latestArrivalStarted = saved.number("latest_arrival_started");

    for (Saved part : saved.parts("paused")) {
      PreemptionTracker.Pause.restore(part, places)
          .ifPresent(pauses != null ? pauses::add : pause -> resume(pause.stay().untimed(), now));
    }
    if (turnaround != null && saved.find("turnaround").isPresent()) {
      turnaround.restore(saved.part("turnaround"), places);
    }
  }

  /** Those who wait for their first start, longest first. */
  public Collection<Stay> waiting() {
    return waiting.all();
  }

  public Collection<Stay> inService() {
    return serving.all();
  }

  /** The size of {@link #inService}, which is asked for at every instant. */
  public int countInService() {
    return serving.size();
  }

  public List<PreemptionTracker.Pause> interrupted() {
    return pauses == null ? List.of() : pauses.all();
  }

  /** The servers that hold work. */
  public int busy() {
    return busy;
  }

  public ServersOnDuty duty() {
    return duty;
  }

  public Machines machines() {
    return machines;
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
  Totals totals(int source, double now) {
    return ledgers[source].totals(now, duty.serverTime(now, busy));
  }

  boolean isWaiting(String entity) {
    return waiting.contains(entity);
  }

  boolean isServing(String entity) {
    return serving.contains(entity);
  }

  /** Whether an entity that leaves unserved has only just come, and balked or found no place. */
  boolean isTurnedAway(Observation o) {
    Stay stay = waiting.get(o.entity());
    return stay != null
        && stay.since() == o.seconds()
        && (waiting.size() > spec.rules().queueLimit() || spec.balking() != null);
  }

  /** Starts what has not been started yet. */
  void begin(double now) {
    duty.begin(now);
    if (spec.timings().containsKey(Phase.UP)
        && machines.up().isEmpty()
        && machines.down().isEmpty()) {
      machines.begin(spec.servers() instanceof Servers.Planned planned ? planned.most() : 1, now);
    }
  }

  /** Goes through the shifts that began before now. */
  void advance(double now) {
    while (pauses != null && duty.shiftEnd() < now) {
      double change = duty.shiftEnd();
      duty.count(change, busy);
      pauses.settle(change, duty.servers(), 0, this);
    }
    duty.count(now, busy);
  }

  /** Returns false if the entity's previous visit here had not ended. */
  boolean arrive(Observation o, EntityHistory history) {
    boolean clean = leave(waiting, o) == null;
    clean &= leaveService(o) == null;
    waiting.put(new Stay(o.entity(), history, o.seconds(), "", !o.event().timeIsGuessed(), true));
    ledgers[history.source()].arrived();
    ledgers[history.source()].changeWaiting(o.seconds(), 1);
    newcomers++;
    return clean;
  }

  /** Returns false if the entity was not known to be waiting. */
  boolean start(Observation o, EntityHistory assumed, MirrorListener evidence) {
    Stay stay = leaveQueue(o, false, evidence);
    leaveService(o);
    EntityHistory history = stay == null ? assumed : stay.history();
    boolean holdsServer = !isGrouped(history.source()) || starts % together() == 0;
    starts += isGrouped(history.source()) ? 1 : 0;
    occupy(
        new Stay(
            o.entity(),
            history,
            o.seconds(),
            o.event().server(),
            holdsServer && !o.event().timeIsGuessed(),
            holdsServer),
        o.seconds());
    lastStart = o.seconds();
    if (stay != null) {
      latestArrivalStarted = Math.max(latestArrivalStarted, stay.since());
    }
    if (turnaround != null && holdsServer) {
      turnaround.started(stay);
    }
    return stay != null;
  }

  /** How many of those who start at one instant share a server. */
  private int together() {
    Rules rules = spec.rules();
    return rules.batch() != null
        ? rules.batch().size()
        : rules.kit() != null ? rules.kit().parts() : 1;
  }

  private boolean isGrouped(int source) {
    Rules.Kit kit = spec.rules().kit();
    return kit == null || kit.byClass().isEmpty() || kit.byClass().containsKey(source);
  }

  /** Whether an entity that has just ended is a further part of a kit that has already left. */
  boolean endsAsPart(int source) {
    return spec.rules().kit() != null && isGrouped(source) && partsEnded++ % together() > 0;
  }

  /** Returns the stay that ended, or null if the entity was not known to be in service. */
  @Nullable Stay end(Observation o, int assumedSource, MirrorListener evidence) {
    Stay stay = leaveService(o);
    stay = stay == null ? serving.removeExpired(o.entity()) : stay;
    if (stay == null) {
      leave(waiting, o);
    } else if (stay.timed() && !o.event().timeIsGuessed()) {
      serving.noteLength(o.seconds() - stay.since());
      evidence.durationObserved(
          Phase.SERVICE, index, stay.source(), stay.since(), o.seconds(), true);
    }
    if (stay != null) {
      expiry.ended(stay);
      if (turnaround != null && stay.holdsServer()) {
        turnaround.ended(stay, o.seconds());
      }
    }
    ledgers[stay == null ? assumedSource : stay.source()].completed();
    return stay;
  }

  /** Returns the stay that ended, or null if the entity was not known to be waiting. */
  @Nullable Stay abandon(Observation o, int assumedSource, MirrorListener evidence) {
    if (isTurnedAway(o)) {
      Stay lost = requireNonNull(leave(waiting, o));
      ledgers[lost.source()].lost();
      if (waiting.size() < spec.rules().queueLimit()) {
        evidence.balkingObserved(index, waiting.size(), true, o.seconds());
      }
      return lost;
    }
    Stay stay = leaveQueue(o, true, evidence);
    leaveService(o);
    ledgers[stay == null ? assumedSource : stay.source()].abandoned();
    return stay;
  }

  /**
   * Marks an entity's visit as one after which it goes nowhere, and returns its history till then.
   */
  @Nullable EntityHistory supersede(String entity) {
    Stays phase = waiting.contains(entity) ? waiting : serving;
    Stay stay = phase.get(entity);
    if (stay == null) {
      return null;
    }
    phase.put(
        stay.with(
            new EntityHistory(
                stay.source(), stay.history().enteredAt(), InitialState.Present.LAST_STEP)));
    return stay.history();
  }

  /**
   * Work that may be on the failed server is followed no further, lest the repair pass for service.
   */
  boolean fail(Observation o, MirrorListener evidence) {
    String server = o.event().server();
    List<Stay> suspects =
        serving.all().stream()
            .filter(
                stay ->
                    stay.holdsServer()
                        && (server.isEmpty()
                            || stay.server().isEmpty()
                            || stay.server().equals(server)))
            .toList();
    boolean certain =
        suspects.size() == 1
            && (duty.servers() == 1 || (!server.isEmpty() && !suspects.get(0).server().isEmpty()));
    for (Stay stay : suspects) {
      if (stay.timed()) {
        evidence.durationObserved(
            Phase.SERVICE, index, stay.source(), stay.since(), o.seconds(), false);
        serving.put(stay.untimed());
      }
    }
    return machines.fail(
        new Machines.ServerPeriod(server, o.seconds(), certain ? suspects.get(0).entity() : ""),
        evidence);
  }

  boolean repair(Observation o, MirrorListener evidence) {
    Optional<Machines.ServerPeriod> outage =
        machines.repair(o.event().server(), o.seconds(), evidence);
    Stay held = outage.map(ended -> serving.get(ended.entity())).orElse(null);
    if (held != null && held.since() <= outage.orElseThrow().since()) {
      serving.put(held.from(held.since() + (o.seconds() - outage.orElseThrow().since())).untimed());
    }
    return outage.isPresent();
  }

  /** Closes an instant. Takes out those who have been here too long, and returns how many. */
  int settle(double now, MirrorListener evidence) {
    if (pauses != null) {
      pauses.settle(now, duty.servers(), starts, this);
    }
    if (turnaround != null) {
      turnaround.settle(now, Math.max(duty.lastRise(), machines.lastRepair()), evidence);
    }
    for (int ahead = Math.max(0, waiting.size() - newcomers); ahead < waiting.size(); ahead++) {
      evidence.balkingObserved(index, ahead, false, now);
    }
    starts = 0;
    partsEnded = 0;
    newcomers = 0;
    double unheard = expiry.hear(now);
    if (expiry.isOutage(unheard, serving)) {
      List.copyOf(waiting.all()).forEach(stay -> waiting.put(stay.untimed()));
    }
    double safe = expiry.safeSince(now);
    return pauses != null || serving.mayExpire(safe) || waiting.mayExpire(safe)
        ? expire(now, unheard)
        : 0;
  }

  private int expire(double now, double unheard) {
    return expirePaused(now)
        + expire(
            serving,
            now,
            stay -> machines.down().isEmpty() && expiry.servedTooLong(stay, now, unheard, serving))
        + expire(
            waiting,
            now,
            stay ->
                expiry.waitedTooLong(
                    stay, now, stay.since() < latestArrivalStarted, waiting, serving));
  }

  private int expirePaused(double now) {
    int expired = 0;
    if (pauses != null) {
      Predicate<Stay> overdue = stay -> expiry.waitedTooLong(stay, now, false, waiting, serving);
      for (Stay stay = pauses.expire(overdue); stay != null; stay = pauses.expire(overdue)) {
        ledgers[stay.source()].changeWaiting(now, -1);
        expired++;
      }
    }
    return expired;
  }

  private int expire(Stays phase, double now, Predicate<Stay> overdue) {
    int expired = 0;
    for (Stay stay = phase.expire(overdue); stay != null; stay = phase.expire(overdue)) {
      unbook(phase, stay, now);
      expired++;
    }
    return expired;
  }

  void suspend(Stay stay, double now) {
    serving.remove(stay.entity());
    unbook(serving, stay, now);
    ledgers[stay.source()].changeWaiting(now, 1);
  }

  void resume(Stay stay, double now) {
    ledgers[stay.source()].changeWaiting(now, -1);
    occupy(stay, now);
  }

  private void occupy(Stay stay, double now) {
    serving.put(stay);
    if (stay.holdsServer()) {
      busy++;
      ledgers[stay.source()].changeBusy(now, 1);
    }
  }

  private @Nullable Stay leaveQueue(Observation o, boolean abandoned, MirrorListener evidence) {
    Stay stay = leave(waiting, o);
    stay = stay == null ? waiting.removeExpired(o.entity()) : stay;
    if (stay != null) {
      ledgers[stay.source()].started(
          o.seconds() - stay.since(), abandoned ? Double.NaN : spec.rules().answerWithin());
      if (stay.timed() && !o.event().timeIsGuessed()) {
        waiting.noteLength(o.seconds() - stay.since());
        evidence.durationObserved(
            Phase.PATIENCE, index, stay.source(), stay.since(), o.seconds(), abandoned);
      }
    }
    return stay;
  }

  private @Nullable Stay leaveService(Observation o) {
    if (pauses != null) {
      pauses.wake(o.entity(), o.seconds(), this);
    }
    return leave(serving, o);
  }

  private @Nullable Stay leave(Stays phase, Observation o) {
    Stay stay = phase.remove(o.entity());
    if (stay != null) {
      unbook(phase, stay, o.seconds());
    }
    return stay;
  }

  private void unbook(Stays phase, Stay stay, double now) {
    if (phase.equals(waiting)) {
      ledgers[stay.source()].changeWaiting(now, -1);
      newcomers -= stay.since() == now && newcomers > 0 ? 1 : 0;
    } else if (stay.holdsServer()) {
      busy--;
      ledgers[stay.source()].changeBusy(now, -1);
    }
  }
}
