package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/**
 * One run of a flow network. It can be copied at any moment, and unless it assembles kits it
 * allocates nothing per event.
 *
 * <p>Each input has its own random stream, and an entity draws its service time and patience when
 * it arrives. So two networks that are run with one seed see the same entities wherever they can.
 */
public final class FlowRun {
  /** The most entities that a run holds at once. Arrivals beyond that are counted as lost. */
  public static final int MAX_ENTITIES = 1_000_000;

  private final RunState floor;
  private final RandomStream remainders;
  private final IntConsumer handler = this::handle;
  private long events;

  /** A run that starts empty. */
  public FlowRun(FlowNetwork network, long seed) {
    this(network, new InitialState(), seed);
  }

  public FlowRun(FlowNetwork network, InitialState initial, long seed) {
    floor = new RunState(network, seed);
    remainders = RandomStream.of(seed, 3);
    begin(initial);
  }

  /**
   * Starts again at time 0 from another state, with new random numbers. It is cheaper than a new
   * run.
   */
  public void restart(InitialState initial) {
    floor.clear();
    events = 0;
    begin(initial);
  }

  private void begin(InitialState initial) {
    floor.lastId = initial.lastId;
    for (int i = 0; i < floor.sources.length; i++) {
      floor.agenda.addArrival(floor.sources[i].firstArrival(initial.sinceArrival(i)), i);
    }
    for (StationState at : floor.stations) {
      at.beginNextShift(0);
      schedule(at.shiftEnd(), at.index);
    }
    StateInitializer placement = new StateInitializer(floor, remainders);
    for (InitialState.Present present : initial.present) {
      placement.place(present);
    }
    for (StationState at : floor.stations) {
      if (at.draws.up != null) {
        floor.failures.begin(at, initial, remainders);
      }
    }
    carryOn();
  }

  private FlowRun(FlowRun other) {
    floor = new RunState(other.floor);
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
    for (int i = 0; i < floor.sources.length; i++) {
      double before = floor.sources[i].due;
      if (floor.sources[i].become(network.sources().get(i), floor.now) != before) {
        floor.agenda.addArrival(floor.sources[i].due, i);
      }
    }
    for (StationState at : floor.stations) {
      at.become(network.stations().get(at.index), floor.entities, floor.now);
      schedule(at.shiftEnd(), at.index);
    }
    for (int i = 0; i < floor.pools.length; i++) {
      floor.pools[i].become(network.pools().get(i));
    }
    carryOn();
  }

  private void carryOn() {
    for (int i = 0; i < floor.pools.length; i++) {
      schedule(floor.pools[i].shift(floor.now), floor.stations.length + i);
    }
    for (StationState at : floor.stations) {
      restaff(at);
    }
  }

  /** From now on, passes each visit to {@code listener} when it ends. */
  public void logVisits(Consumer<Visit> listener) {
    floor.log = listener;
  }

  /** Processes every event due at or before {@code time}, and leaves the clock there. */
  public void runUntil(double time) {
    if (!(time >= floor.now) || Double.isInfinite(time)) {
      throw new IllegalArgumentException("cannot run until " + time + " at time " + floor.now);
    }
    events += floor.express.run(time, handler);
    floor.now = time;
  }

  /** An arrival or a shift that is not due now was planned under a network since replaced. */
  private void handle(int event) {
    int subject = FlowEventQueue.subject(event);
    switch (FlowEventQueue.kind(event)) {
      case FlowEventQueue.ARRIVE -> {
        if (floor.sources[subject].due == floor.now) {
          floor.moving.arrive(subject);
        }
      }
      case FlowEventQueue.END -> floor.serving.end(subject);
      case FlowEventQueue.ABANDON -> floor.serving.abandon(subject);
      case FlowEventQueue.REACH -> floor.moving.reach(subject);
      case FlowEventQueue.SHIFT -> shift(subject);
      case FlowEventQueue.WAKE -> restaff(floor.stations[subject]);
      case FlowEventQueue.FAIL -> floor.failures.fail(floor.stations[subject]);
      case FlowEventQueue.REPAIR -> floor.failures.repaired(floor.stations[subject]);
      default -> floor.failures.resume(subject);
    }
  }

  /** Pools are numbered after the stations. */
  private void shift(int subject) {
    if (subject >= floor.stations.length) {
      PoolState pool = floor.pools[subject - floor.stations.length];
      if (pool.shiftEnd() == floor.now) {
        schedule(pool.shift(floor.now), subject);
        floor.serving.dispatch(pool);
      }
    } else if (floor.stations[subject].shiftEnd() == floor.now) {
      StationState at = floor.stations[subject];
      at.beginNextShift(floor.now);
      schedule(at.shiftEnd(), subject);
      restaff(at);
    }
  }

  private void schedule(double shiftEnd, int subject) {
    if (Double.isFinite(shiftEnd)) {
      floor.agenda.add(shiftEnd, FlowEventQueue.SHIFT, subject);
    }
  }

  private void restaff(StationState at) {
    Preemptions.shed(floor, at);
    floor.serving.fill(at);
    Preemptions.preempt(floor, at);
  }

  /**
   * Who is where now and since when, as a state to start from. What is left of durations is
   * forgotten.
   */
  public InitialState state() {
    return StateObserver.of(floor);
  }

  /** An entity of this source comes to a station now, from outside. */
  public void admit(int source, int station) {
    floor.moving.joinOrLose(
        floor.create(source, ++floor.lastId, floor.now), floor.stations[station]);
  }

  public boolean isEmpty() {
    return floor.entities.count() == 0;
  }

  /** The number of events processed. */
  public long events() {
    return events;
  }

  /** Whether an entity was turned away at {@link #MAX_ENTITIES}. */
  public boolean overflowed() {
    return floor.overflowed;
  }

  /** The names of the stations that are blocked for good. */
  public List<String> deadlocked() {
    return Deadlock.stations(floor);
  }

  /** The totals of one source's entities at a station, since time 0. */
  public Totals totals(int station, int source) {
    return floor.stations[station].totals(source, floor.now);
  }

  /** The totals of all entities at a station, since time 0. */
  public Totals totals(int station) {
    Totals sum = totals(station, 0);
    for (int source = 1; source < floor.sources.length; source++) {
      sum = sum.with(totals(station, source));
    }
    return sum;
  }

  /** The totals of one source's entities in the whole network, since time 0. */
  public SystemTotals systemTotals(int source) {
    return floor.sources[source].totals(floor.now);
  }

  /** Follows the entity with this id from now on; see {@link #fate}. */
  public void watch(long id) {
    floor.watched = id;
  }

  /** When the last piece of an entity left the network, and whether it had finished. */
  public record Fate(double time, boolean finished) {}

  /** Empty while the watched entity is still there. One that had left before has finished at 0. */
  public Optional<Fate> fate() {
    Entities entities = floor.entities;
    if (IntStream.range(0, entities.slots())
        .anyMatch(
            e -> entities.get(e).state != Entity.FREE && entities.get(e).id == floor.watched)) {
      return Optional.empty();
    }
    return Optional.of(
        Double.isNaN(floor.watchedLeft)
            ? new Fate(0, true)
            : new Fate(floor.watchedLeft, floor.watchedFinished));
  }

  /** The visits of the entities that are waiting or in service now. */
  public List<Visit> unfinishedVisits() {
    return IntStream.range(0, floor.entities.slots())
        .filter(e -> floor.entities.get(e).isVisiting())
        .mapToObj(e -> floor.visit(e, Double.NaN, Visit.Outcome.UNFINISHED))
        .toList();
  }
}
