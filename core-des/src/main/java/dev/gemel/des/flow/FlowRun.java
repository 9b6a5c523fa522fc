package dev.gemel.des.flow;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * One run of a flow network. It can be copied at any moment, and unless it assembles kits it
 * allocates nothing per event.
 *
 * <p>Each input has its own random stream, and an entity draws its service time and patience when
 * it arrives. So networks that are run with one seed share common random numbers.
 */
public final class FlowRun {
  /** The most entities that a run holds at once. Arrivals beyond that are counted as lost. */
  public static final int MAX_ENTITIES = 1_000_000;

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
      scheduleShift(at.shiftEnd(), at.index);
    }
    StateInitializer initializer = new StateInitializer(run, remainders);
    for (InitialState.Present present : initial.present) {
      initializer.place(present);
    }
    for (StationState at : run.stations) {
      if (at.station.has(Phase.UP)) {
        run.failures.begin(at, initial, remainders);
      }
    }
    applyStaffing();
  }

  private FlowRun(FlowRun other) {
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
    for (int i = 0; i < run.sources.length; i++) {
      double before = run.sources[i].due;
      if (run.sources[i].switchTo(network.sources().get(i), run.now) != before) {
        run.events.addArrival(run.sources[i].due, i);
      }
    }
    for (StationState at : run.stations) {
      at.switchTo(network.stations().get(at.index), run.entities, run.now);
      scheduleShift(at.shiftEnd(), at.index);
    }
    for (int i = 0; i < run.pools.length; i++) {
      run.pools[i].switchTo(network.pools().get(i));
    }
    applyStaffing();
  }

  private void applyStaffing() {
    for (int i = 0; i < run.pools.length; i++) {
      scheduleShift(run.pools[i].beginShift(run.now), run.stations.length + i);
    }
    for (StationState at : run.stations) {
      run.service.rebalance(at);
    }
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
      case FlowEventQueue.BATCH_DEADLINE -> run.service.rebalance(run.stations[subject]);
      case FlowEventQueue.FAIL -> run.failures.fail(run.stations[subject]);
      case FlowEventQueue.REPAIR -> run.failures.repaired(run.stations[subject]);
      default -> run.failures.resume(run.entities.get(subject));
    }
  }

  /** Pools are numbered after the stations. */
  private void shift(int subject) {
    if (subject >= run.stations.length) {
      PoolState pool = run.pools[subject - run.stations.length];
      if (pool.shiftEnd() == run.now) {
        scheduleShift(pool.beginShift(run.now), subject);
        run.service.dispatch(pool);
      }
    } else if (run.stations[subject].shiftEnd() == run.now) {
      StationState at = run.stations[subject];
      at.beginNextShift(run.now);
      scheduleShift(at.shiftEnd(), subject);
      run.service.rebalance(at);
    }
  }

  private void scheduleShift(double shiftEnd, int subject) {
    if (Double.isFinite(shiftEnd)) {
      run.events.add(shiftEnd, FlowEventQueue.SHIFT, subject);
    }
  }

  /** Who is where and since when, as a state to start from. It omits what is left of durations. */
  public InitialState state() {
    return new StateObserver(run).observe();
  }

  /** An entity of this source comes to a station now, from outside. */
  public void admit(int source, int station) {
    run.movement.joinOrLose(run.create(source, ++run.lastId, run.now), run.stations[station]);
  }

  public boolean isEmpty() {
    return run.entities.count() == 0;
  }

  /** The number of events processed. */
  public long events() {
    return events;
  }

  /** Whether an entity was turned away at {@link #MAX_ENTITIES}. */
  public boolean overflowed() {
    return run.overflowed;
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
    run.watched = id;
  }

  /** When the last piece of an entity left the network, and whether it had finished. */
  public record Fate(double time, boolean finished) {}

  /** Empty while the watched entity is still there. One that had left before has finished at 0. */
  public Optional<Fate> fate() {
    if (Arrays.stream(run.entities.all())
        .anyMatch(e -> e.state != Entity.FREE && e.id == run.watched)) {
      return Optional.empty();
    }
    return Optional.of(
        Double.isNaN(run.watchedLeft)
            ? new Fate(0, true)
            : new Fate(run.watchedLeft, run.watchedFinished));
  }

  /** The visits of the entities that are waiting or in service now. */
  public List<Visit> unfinishedVisits() {
    return Arrays.stream(run.entities.all())
        .filter(Entity::isVisiting)
        .map(entity -> entity.visit(Double.NaN, Visit.Outcome.UNFINISHED))
        .toList();
  }
}
