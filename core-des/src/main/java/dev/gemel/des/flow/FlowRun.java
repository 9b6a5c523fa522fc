package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.Require;
import dev.gemel.des.internal.policy.PolicyState;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.function.IntConsumer;

/**
 * One run of a flow network. It can be copied at any moment, and unless it assembles kits or reads
 * attributes it allocates nothing per event.
 *
 * <p>Each input has its own random stream, and an entity draws its service time and patience when
 * it arrives. So networks that are run with one seed share common random numbers.
 */
public final class FlowRun {
  /** The most entities that a run holds at once. Arrivals beyond that are counted as lost. */
  public static final int MAX_ENTITIES = 1_000_000;

  private final FlowNetwork first;
  private final RunState run;
  private final FastPath fastPath;
  private final RandomStream remainders;
  private final IntConsumer generalPath = this::handle;
  private long events;

  /** A run that starts empty. */
  public FlowRun(FlowNetwork network, long seed) {
    this(network, new InitialState(), seed);
  }

  public FlowRun(FlowNetwork network, InitialState initial, long seed) {
    first = network;
    run = new RunState(network, seed);
    fastPath = new FastPath(run);
    remainders = RandomStream.of(seed, RunState.INITIAL_STATE_STREAM);
    begin(initial);
  }

  /**
   * Starts again at time 0 from another state, with new random numbers. It is cheaper than a new
   * run.
   */
  public void restart(InitialState initial) {
    run.clear();
    events = 0;
    begin(initial);
  }

  private void begin(InitialState initial) {
    run.lastId = initial.lastId;
    for (int i = 0; i < run.sources.length; i++) {
      run.events.addArrival(run.sources[i].firstArrival(initial.sinceArrival(i)), i);
    }
    for (StationState at : run.stations) {
      at.beginNextShift(0);
      run.scheduleShift(at.shiftEnd(), at.index);
    }
    StateInitializer initializer = new StateInitializer(run, remainders);
    for (InitialState.Present present : initial.present) {
      initializer.place(present);
    }
    for (InitialState.Away away : initial.away) {
      initializer.place(away);
    }
    run.known =
        initial.bookings.isEmpty() ? null : new KnownArrivals(run, initial.bookings, remainders);
    run.supplies = UnlimitedSupply.of(run, initial);
    run.reacts = run.supplies.length > 0;
    for (StationState at : run.stations) {
      if (at.station.has(Phase.REPAIR)) {
        at.fleet = new Fleet(run, at, initial, remainders);
        run.reacts |= at.station.machinery().runningClock();
      }
    }
    if (first.policy() == null) {
      run.applyStaffing();
    } else {
      PolicyRun policy = new PolicyRun(run, first, initial.policy);
      run.policy = policy;
      run.reacts = true;
      run.switchTo(policy.network());
    }
  }

  private FlowRun(FlowRun other) {
    first = other.first;
    run = new RunState(other.run);
    fastPath = new FastPath(run);
    remainders = other.remainders.copy();
    events = other.events;
  }

  /** A run that goes on as this one would, without affecting it. It logs no visits. */
  public FlowRun copy() {
    return new FlowRun(this);
  }

  /**
   * Goes on under a network with the same parts and other inputs. Priorities stay, and so do the
   * durations that have been drawn. Inputs that are unchanged go on exactly as they would have.
   */
  public void switchTo(FlowNetwork network) {
    run.switchTo(run.policy == null ? network : run.policy.follow(network));
  }

  /** The status of each of the network's rules, counted since time 0. */
  @Internal
  public PolicyState policy() {
    return run.policy == null ? new PolicyState() : run.policy.state;
  }

  /** Starts to measure the states of servers, at time 0 from this state. A copy does not. */
  @Internal
  public MachineMonitor monitorMachines(InitialState initial) {
    run.reacts = true;
    run.monitor = new MachineMonitor(run, initial);
    return run.monitor;
  }

  /** From now on, passes each visit to {@code listener} when it ends. */
  public void logVisits(Consumer<Visit> listener) {
    run.log = listener;
  }

  /** Processes every event due at or before {@code time}, and leaves the clock there. */
  public void runUntil(double time) {
    Require.notPast("run until", time, run.now);
    events += fastPath.runUntil(time, generalPath);
    run.now = time;
  }

  /** An arrival or shift that is not due now is stale: {@link #switchTo} has replaced it. */
  private void handle(int event) {
    int subject = FlowEventQueue.subject(event);
    switch (FlowEventQueue.kind(event)) {
      case FlowEventQueue.ARRIVE -> {
        if (run.sources[subject].due == run.now) {
          run.movement.arrive(subject);
        }
      }
      case FlowEventQueue.END -> run.service.end(run.entities.get(subject));
      case FlowEventQueue.ABANDON -> run.service.abandon(run.entities.get(subject));
      case FlowEventQueue.REACH -> run.movement.reach(run.entities.get(subject));
      case FlowEventQueue.SHIFT -> shift(subject);
      case FlowEventQueue.KNOWN_ARRIVAL -> requireNonNull(run.known).arrive(run);
      case FlowEventQueue.COME_BACK -> Orbit.comeBack(run, run.entities.get(subject));
      case FlowEventQueue.RECHECK -> run.service.rebalance(run.stations[subject]);
      case FlowEventQueue.REVIEW -> {}
      default ->
          requireNonNull(run.stations[subject].fleet)
              .change(
                  run, run.stations[subject], FlowEventQueue.kind(event) == FlowEventQueue.FAIL);
    }
    run.afterEvent();
  }

  /** Pools are numbered after the stations. */
  private void shift(int subject) {
    if (subject >= run.stations.length) {
      PoolState pool = run.pools[subject - run.stations.length];
      if (pool.shiftEnd() == run.now) {
        run.scheduleShift(pool.beginShift(run.now), subject);
        run.service.dispatch(pool);
      }
    } else if (run.stations[subject].shiftEnd() == run.now) {
      StationState at = run.stations[subject];
      at.beginNextShift(run.now);
      run.scheduleShift(at.shiftEnd(), subject);
      run.service.rebalance(at);
    }
  }

  /** Who is where and since when, as a state to start from. It omits what is left of durations. */
  public InitialState state() {
    return new StateObserver(run).observe();
  }

  /** An entity of this source comes to a station now, from outside. */
  public void admit(int source, int station) {
    Entity entity = run.create(source, ++run.lastId, run.now);
    entity.attributes = run.sources[source].attributes(List.of());
    run.movement.joinOrLose(entity, run.stations[station]);
    run.afterEvent();
  }

  public boolean isEmpty() {
    return run.entities.count() == 0;
  }

  /** When the next event is due; infinite if there is none. */
  @Internal
  public double nextEventTime() {
    return Math.min(run.events.queue.firstTime(), run.events.soleSourceArrival);
  }

  /** The number of events processed. */
  public long events() {
    return events;
  }

  /** Whether an entity was turned away at {@link #MAX_ENTITIES}. */
  public boolean overflowed() {
    return run.overflowed;
  }

  /** Whether an entity has needed more servers than its station ever has. */
  @Internal
  public boolean oversized() {
    return run.oversized;
  }

  /** The names of the stations that are deadlocked. */
  public List<String> deadlocked() {
    return Deadlock.stations(run);
  }

  /** The totals of one source's entities at a station, since time 0. */
  public Totals totals(int station, int source) {
    return run.stations[station].totals(source, run.now);
  }

  /** The totals of all entities at a station, since time 0. */
  public Totals totals(int station) {
    Totals sum = totals(station, 0);
    for (int source = 1; source < run.sources.length; source++) {
      sum = sum.with(totals(station, source));
    }
    return sum;
  }

  /** The totals of one source's entities in the whole network, since time 0. */
  public SystemTotals systemTotals(int source) {
    return run.sources[source].totals(run.now);
  }

  /** Follows the entity with this id from now on; see {@link #fate}. */
  public void watch(long id) {
    watch(id, 1);
  }

  /** Follows so many entities, with ids from this one on; see {@link #fates}. */
  @Internal
  public void watch(long first, int count) {
    run.fates = new Fates(first, count);
  }

  /** Keeps the entity with this id from abandoning and balking. It needs {@link #logVisits}. */
  @Internal
  public void makePatient(long id) {
    run.patient = id;
  }

  /** From now on, passes on each wait of a class at a station as it ends. A copy does not. */
  @Internal
  public void recordWaits(int station, int source, DoubleConsumer listener) {
    run.stations[station].accumulator(source).recordWaits(listener);
  }

  /** The same for the time in the system of each entity of a class that finishes. */
  @Internal
  public void recordTimesInSystem(int source, DoubleConsumer listener) {
    run.sources[source].recordAges(listener);
  }

  /** Receives an entity that is in the network. */
  @Internal
  public interface Census {
    /** {@code waited} is NaN unless it waits for its service to begin. */
    void count(int station, int source, double waited, double age);
  }

  @Internal
  public void forEachEntity(Census census) {
    for (Entity it : run.entities.all()) {
      if (it.state != Entity.FREE && it.state != Entity.AWAY && it.id > 0) {
        census.count(
            it.station,
            it.source,
            it.isVisiting() && !it.hasStarted() ? run.now - it.arrived : Double.NaN,
            run.now - it.created);
      }
    }
  }

  /** When the last piece of an entity left the network, and whether it had finished. */
  public record Fate(double time, boolean finished) {}

  /** Empty while the watched entity is still there. One that had left before has finished at 0. */
  public Optional<Fate> fate() {
    Fate before = new Fate(0, true);
    return run.fates == null
        ? Optional.of(before)
        : fates().get(0).map(fate -> Double.isNaN(fate.time) ? before : fate);
  }

  /** Empty for one that is there or still to come. One that was never seen has the time NaN. */
  @Internal
  public List<Optional<Fate>> fates() {
    return requireNonNull(run.fates).all(run);
  }

  /** The visits of the entities that are waiting or in service now. */
  public List<Visit> unfinishedVisits() {
    return Arrays.stream(run.entities.all())
        .filter(Entity::isVisiting)
        .map(
            entity ->
                entity.visit(run.stations[entity.station], Double.NaN, Visit.Outcome.UNFINISHED))
        .toList();
  }
}
