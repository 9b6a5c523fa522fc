package dev.gemel.twin.internal.mirror;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Totals;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.internal.plant.MachineTracker;
import dev.gemel.twin.internal.plant.SignalTracker;
import dev.gemel.twin.model.FollowUp;
import dev.gemel.twin.model.Model;
import dev.gemel.twin.model.StationSpec;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One station of the real system. It applies the events of visits, and leaves each mechanism to a
 * part of its own. Times are seconds since the epoch.
 */
public final class StationMirror extends Stateful<StationMirror> {
  private final int index;
  private final StationSpec spec;
  private StartGroups groups;
  private final boolean interrupts;
  @Stored private Occupants occupants;
  @Stored private ServersOnDuty duty;
  @Stored private Machines machines;
  @Stored private Expiry expiry;
  @Stored private PreemptionTracker preemption;

  @Stored(optional = true)
  private Turnaround turnaround;

  @Stored(optional = true)
  private ServerPauses pauses;

  @Stored(optional = true)
  private RetrialTracker redials;

  @Stored(optional = true)
  private RetrialTracker returns;

  @Stored(optional = true)
  private MachineTracker states;

  @Stored(optional = true)
  private SignalTracker signals = new SignalTracker();

  @Stored private double lastStart = Double.NEGATIVE_INFINITY;
  @Stored private double latestArrivalStarted = Double.NEGATIVE_INFINITY;

  StationMirror(Model model, int index) {
    this.index = index;
    spec = model.stations().get(index);
    Rules rules = spec.rules();
    groups = new StartGroups(rules);
    interrupts = rules.interrupts() && groups.areSingle();
    occupants = new Occupants(model, spec);
    duty = new ServersOnDuty(spec, model.zone()).ruledBy(model.policy(), spec);
    machines = new Machines(index);
    states = new MachineTracker(spec, model.feed());
    expiry = new Expiry(spec, model.feed());
    preemption = new PreemptionTracker(rules, model.sources());
    turnaround = new Turnaround(index, spec);
    pauses = new ServerPauses(index, spec);
    redials = new RetrialTracker(FollowUp.Kind.REDIAL, model, index);
    returns = new RetrialTracker(FollowUp.Kind.RETURN, model, index);
  }

  @Override
  public StationMirror copy() {
    StationMirror copy = super.copy();
    copy.groups = new StartGroups(spec.rules());
    return copy;
  }

  /** {@code now} is the time of the last instant before it was saved. */
  void restore(Saved saved, Renumbering renumbering, double now) {
    restore(saved);
    occupants.renumber(renumbering);
    preemption.renumber(renumbering);
    turnaround.renumber(renumbering);
    pauses.renumber(renumbering);
    redials.renumber(renumbering);
    returns.renumber(renumbering);
    if (!interrupts) {
      List.copyOf(interrupted()).forEach(p -> preemption.resume(p.stay().entity(), now, occupants));
    }
  }

  /** Those who wait for their first start, longest first. */
  public Collection<Stay> waiting() {
    return occupants.waiting.all();
  }

  public Collection<Stay> inService() {
    return occupants.serving.all();
  }

  /** It is asked for at every instant. */
  public int countInService() {
    return occupants.serving.size();
  }

  int countWaiting() {
    return occupants.waiting.size();
  }

  public Collection<PreemptionTracker.Pause> interrupted() {
    return preemption.all();
  }

  /** The servers that hold work. */
  public int busy() {
    return occupants.busy();
  }

  public ServersOnDuty duty() {
    return duty;
  }

  public Machines machines() {
    return machines;
  }

  public MachineTracker states() {
    return states;
  }

  public SignalTracker signals() {
    return signals;
  }

  /** Its servers' up and down periods, by their states or else by failures and repairs. */
  public Availability availability() {
    return new Availability(machines, states);
  }

  public ServerRoster roster() {
    return occupants.roster;
  }

  public ServerPauses pauses() {
    return pauses;
  }

  public RetrialTracker retrials(FollowUp.Kind kind) {
    return kind == FollowUp.Kind.REDIAL ? redials : returns;
  }

  /** The entity of a service, with the mean speed that it has had up to now. */
  public EntityHistory asServed(Stay stay, double now) {
    return occupants.roster.asServed(stay, now);
  }

  /** Whether anyone of these classes waits. */
  public boolean anyWaiting(IntPredicate classes) {
    return occupants.anyWaiting(classes);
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
    return occupants.totals.get(source).totals(now, duty.serverTime(now, busy()));
  }

  boolean isWaiting(String entity) {
    return occupants.waiting.get(entity) != null;
  }

  boolean isServing(String entity) {
    return occupants.serving.get(entity) != null;
  }

  /** Whether an entity that leaves unserved has only just come, and balked or found no place. */
  boolean isTurnedAway(Observation o) {
    Stay stay = occupants.waiting.get(o.entity());
    return stay != null
        && stay.since() == o.seconds()
        && (occupants.waiting.size() > spec.rules().queueLimit() || spec.balking() != null);
  }

  /** Starts the clocks that a new or changed model has not started yet. */
  void begin(double now) {
    duty.begin(now);
    if (spec.breaksDown()) {
      machines.begin(spec.mostServers(), now);
    }
  }

  /** Applies the changes of shift before now. */
  void advance(double now) {
    while (interrupts && duty.shiftEnd() < now) {
      double change = duty.shiftEnd();
      duty.count(change, busy());
      preemption.settle(change, duty.servers(), 0, occupants);
    }
    duty.count(now, busy());
  }

  /** Returns false if the entity's previous visit here had not ended. */
  boolean arrive(Observation o, EntityHistory history) {
    boolean expected = leaveQueue(o) == null;
    expected &= leaveService(o) == null;
    boolean timed = !o.event().timeIsGuessed();
    occupants.enqueue(new Stay(o.entity(), history, o.happened(), "", timed, true), o.seconds());
    occupants.totals.get(history.source()).arrived();
    return expected;
  }

  /**
   * Whether an entity leaves a queue that it never joined, though the stream began before it came.
   */
  boolean lacksArrival(Observation o) {
    return latestArrivalStarted > Double.NEGATIVE_INFINITY && !isKnown(o.entity());
  }

  /** Whether an entity is here, or was until it was given up. */
  boolean isKnown(String entity) {
    return find(entity) != null
        || occupants.waiting.hasExpired(entity)
        || occupants.serving.hasExpired(entity);
  }

  void countArrival(EntityHistory history) {
    occupants.totals.get(history.source()).arrived();
  }

  /** Returns false if the entity was not known to be waiting. */
  boolean start(Observation o, EntityHistory assumed, MirrorListener listener) {
    Stay waited = endWait(o, false, listener);
    leaveService(o);
    EntityHistory history = waited == null ? assumed : waited.history();
    boolean holdsServer = groups.leads(history.source());
    boolean timed = holdsServer && !o.event().timeIsGuessed() && !hidesSpeed(o);
    Stay stay =
        occupants.roster.assign(
            new Stay(o.entity(), history, o.happened(), o.event().server(), timed, holdsServer));
    occupants.serve(stay, o.seconds());
    expiry.started(stay);
    lastStart = o.seconds();
    if (waited != null) {
      latestArrivalStarted = Math.max(latestArrivalStarted, waited.since());
    }
    if (holdsServer && pauses.follows(stay)) {
      pauses.started(stay);
    } else if (holdsServer) {
      turnaround.started(stay, waited);
    }
    return waited != null;
  }

  /** Whether a start lacks the server whose load decides how fast it goes. */
  boolean hidesSpeed(Observation o) {
    return o.event().server().isEmpty() && spec.rules().slowsWhenShared();
  }

  /** Takes a capacity event. Returns false if it should name a team, and does not. */
  boolean logCapacity(Observation o) {
    if (spec.givenTeams().isEmpty()) {
      duty.log((int) o.event().value());
      return true;
    }
    boolean named = occupants.roster.log(o.event().server(), (int) o.event().value(), o.seconds());
    occupants.roster.total(o.seconds()).ifPresent(duty::log);
    return named;
  }

  /** Whether an entity that has just ended is a further part of a kit that has already left. */
  boolean endsAsPart(int source) {
    return groups.endsAsPart(source);
  }

  /** Returns the stay that ended, or null if the entity was not known to be in service. */
  @Nullable Stay end(Observation o, int assumedSource, MirrorListener listener) {
    Stay open = spec.rules().slowsWhenShared() ? occupants.serving.get(o.entity()) : null;
    if (open != null) {
      occupants.serving.put(open.with(asServed(open, o.seconds())));
    }
    Stay stay = leaveService(o);
    boolean late = stay == null;
    stay = late ? occupants.serving.removeExpired(o.entity()) : stay;
    if (stay == null) {
      expiry.endedUnstarted(o.entity(), o.seconds(), occupants);
    } else {
      occupants.observeDuration(index, Phase.SERVICE, stay, o, true, listener);
      expiry.ended(stay, o.happened(), late);
      if (stay.holdsServer() && pauses.follows(stay)) {
        pauses.ended(stay, o.seconds());
      } else if (stay.holdsServer()) {
        turnaround.ended(stay, o.seconds());
      }
      returns.left(o.entity(), stay.history(), o.seconds());
    }
    occupants.totals.get(stay == null ? assumedSource : stay.source()).completed();
    return stay;
  }

  /** Returns the stay that ended, or null if the entity was not known to be waiting. */
  @Nullable Stay abandon(Observation o, int assumedSource, MirrorListener listener) {
    if (isTurnedAway(o)) {
      Stay lost = requireNonNull(leaveQueue(o));
      occupants.totals.get(lost.source()).lost();
      if (occupants.waiting.size() < spec.rules().queueLimit()) {
        listener.balkingObserved(index, occupants.waiting.size(), true, o.seconds());
      }
      return lost;
    }
    Stay stay = endWait(o, true, listener);
    leaveService(o);
    occupants.totals.get(stay == null ? assumedSource : stay.source()).abandoned();
    return stay;
  }

  /** An entity's stay in the queue or in service; null if it has none. */
  @Nullable Stay find(String entity) {
    return occupants.phaseOf(entity).get(entity);
  }

  /** Replaces what is known of an entity that is here. */
  void update(Stay stay, EntityHistory history) {
    occupants.phaseOf(stay.entity()).put(stay.with(history));
  }

  boolean fail(Observation o, MirrorListener listener) {
    return machines.fail(
        o.event().server(), o.seconds(), duty.servers(), occupants.serving, listener);
  }

  void interrupt(String server, double now, MirrorListener listener) {
    machines.interrupt(server, now, occupants.serving, listener);
  }

  boolean repair(Observation o, MirrorListener listener) {
    return machines.repair(o.event().server(), o.seconds(), occupants.serving, listener);
  }

  /** Closes an instant. */
  void settle(double now, MirrorListener listener, CorrectionLog corrections) {
    corrections.count(
        Correction.LOST_END, expiry.inferLost(now, duty.bound(), occupants, machines));
    if (interrupts) {
      preemption.settle(now, duty.servers(), groups.starts(), occupants);
    }
    turnaround.settle(now, Math.max(duty.lastRise(), machines.lastRepair()), listener);
    pauses.settle(
        now, server -> anyWaiting(source -> occupants.roster.takes(server, source)), listener);
    redials.expire(now, listener);
    returns.expire(now, listener);
    int waiting = occupants.waiting.size();
    for (int ahead = Math.max(0, waiting - occupants.takeNewcomers()); ahead < waiting; ahead++) {
      listener.balkingObserved(index, ahead, false, now);
    }
    groups.clear();
    corrections.count(
        Correction.EXPIRED,
        expiry.expire(now, latestArrivalStarted, occupants, preemption, machines));
  }

  private @Nullable Stay endWait(Observation o, boolean abandoned, MirrorListener listener) {
    Stay stay = leaveQueue(o);
    boolean late = stay == null;
    stay = late ? occupants.waiting.removeExpired(o.entity()) : stay;
    if (stay != null) {
      double wait = Math.max(0, o.happened() - stay.since());
      double limit = abandoned ? Double.NaN : spec.rules().answerWithin();
      occupants.totals.get(stay.source()).started(wait, limit);
      listener.waitEnded(index, stay.source(), wait, o.seconds());
      for (int copies = expiry.waited(wait, abandoned, late); copies > 0; copies--) {
        occupants.observeDuration(index, Phase.PATIENCE, stay, o, abandoned, listener);
      }
    }
    return stay;
  }

  private @Nullable Stay leaveQueue(Observation o) {
    return occupants.remove(occupants.waiting, o.entity(), o.seconds());
  }

  private @Nullable Stay leaveService(Observation o) {
    preemption.resume(o.entity(), o.seconds(), occupants);
    return occupants.remove(occupants.serving, o.entity(), o.seconds());
  }
}
