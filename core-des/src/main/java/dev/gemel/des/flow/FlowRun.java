package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of a flow network. It allocates nothing per event, and can be copied at any moment.
 *
 * <p>Each input has its own random stream, and an entity draws its service time and patience when
 * it arrives. So two networks that are run with one seed see the same entities wherever they can.
 */
public final class FlowRun {
  /** The most entities that a run holds at once. Arrivals beyond that are counted as lost. */
  public static final int MAX_ENTITIES = 1_000_000;

  private final Entities entities;
  private final Agenda agenda;
  private final SourceState[] sources;
  private final StationState[] stations;
  private final @Nullable Failures[] failures;
  private @Nullable Consumer<Visit> log;
  private double now;
  private long events;
  private boolean overflowed;

  /** A run that starts empty. */
  public FlowRun(FlowNetwork network, long seed) {
    this(network, new InitialState(), seed);
  }

  public FlowRun(FlowNetwork network, InitialState initial, long seed) {
    entities = new Entities();
    agenda = new Agenda(entities);
    sources = new SourceState[network.sources().size()];
    int ranks = 1;
    for (int i = 0; i < sources.length; i++) {
      Source source = network.sources().get(i);
      int rank = 0;
      for (Source other : network.sources()) {
        rank += other.priority() > source.priority() ? 1 : 0;
      }
      ranks = Math.max(ranks, rank + 1);
      sources[i] =
          new SourceState(source, rank, RandomStream.of(seed, 0, i), RandomStream.of(seed, 1, i));
      agenda.add(
          sources[i].firstArrival(initial.sinceArrival.getOrDefault(i, 0.0)), Agenda.ARRIVE, i);
    }
    stations = new StationState[network.stations().size()];
    for (int i = 0; i < stations.length; i++) {
      long stationSeed = RandomStream.derive(RandomStream.derive(seed, 2), i);
      stations[i] =
          new StationState(
              i, network.stations().get(i), entities, sources.length, ranks, stationSeed);
    }
    RandomStream remainders = RandomStream.of(seed, 3);
    for (InitialState.Present present : initial.present) {
      place(present, remainders);
    }
    failures = new Failures[stations.length];
    for (StationState at : stations) {
      beginShift(at);
      Breakdowns breakdowns = at.station.breakdowns;
      if (breakdowns != null) {
        Failures own =
            new Failures(breakdowns, at, entities, agenda, RandomStream.of(seed, 4, at.index));
        own.begin(initial);
        failures[at.index] = own;
      }
      fill(at);
    }
  }

  private FlowRun(FlowRun other) {
    entities = new Entities(other.entities);
    agenda = new Agenda(other.agenda, entities);
    sources = Arrays.stream(other.sources).map(SourceState::copy).toArray(SourceState[]::new);
    stations = new StationState[other.stations.length];
    failures = new Failures[stations.length];
    for (int i = 0; i < stations.length; i++) {
      stations[i] = new StationState(other.stations[i], entities);
      Failures original = other.failures[i];
      failures[i] = original == null ? null : original.copy(stations[i], entities, agenda);
    }
    now = other.now;
    events = other.events;
    overflowed = other.overflowed;
  }

  /** A run that goes on as this one would, without affecting it. It logs no visits. */
  public FlowRun copy() {
    return new FlowRun(this);
  }

  /** From now on, passes each visit to {@code listener} when it ends. */
  public void logVisits(Consumer<Visit> listener) {
    log = listener;
  }

  /** Processes every event due at or before {@code time}, and leaves the clock there. */
  public void runUntil(double time) {
    if (!(time >= now) || Double.isInfinite(time)) {
      throw new IllegalArgumentException("cannot run until " + time + " at time " + now);
    }
    for (double due = agenda.firstTime(); due <= time; due = agenda.firstTime()) {
      int event = agenda.removeFirst();
      if (event >= 0) {
        now = due;
        events++;
        handle(Agenda.kind(event), Agenda.subject(event));
      }
    }
    now = time;
  }

  /** The number of events processed. */
  public long events() {
    return events;
  }

  /** Whether an arrival was turned away at {@link #MAX_ENTITIES}. */
  public boolean overflowed() {
    return overflowed;
  }

  /** The names of the stations that are blocked for good. */
  public List<String> deadlocked() {
    return Deadlock.stations(stations, entities);
  }

  /** The totals of one source's entities at a station, since time 0. */
  public Totals totals(int station, int source) {
    return stations[station].totals(source, now);
  }

  /** The totals of all entities at a station, since time 0. */
  public Totals totals(int station) {
    Totals sum = totals(station, 0);
    for (int source = 1; source < sources.length; source++) {
      sum = sum.with(totals(station, source));
    }
    return sum;
  }

  /** The visits of the entities that are waiting or in service now. */
  public List<Visit> unfinishedVisits() {
    return IntStream.range(0, entities.slots())
        .filter(e -> entities.state[e] != Entities.FREE && entities.state[e] != Entities.BLOCKED)
        .mapToObj(e -> visit(e, Double.NaN, Visit.Outcome.UNFINISHED))
        .toList();
  }

  private void handle(int kind, int subject) {
    switch (kind) {
      case Agenda.ARRIVE -> arrive(subject);
      case Agenda.END -> end(subject);
      case Agenda.ABANDON -> abandon(subject);
      case Agenda.SHIFT -> {
        beginShift(stations[subject]);
        fill(stations[subject]);
      }
      case Agenda.FAIL -> requireNonNull(failures[subject]).fail(now);
      case Agenda.REPAIR -> {
        requireNonNull(failures[subject]).repair(now);
        fill(stations[subject]);
      }
      default -> requireNonNull(failures[entities.station[subject]]).resume(subject, now);
    }
  }

  private void beginShift(StationState at) {
    at.beginNextShift(now);
    if (Double.isFinite(at.shiftEnd())) {
      agenda.add(at.shiftEnd(), Agenda.SHIFT, at.index);
    }
  }

  private void place(InitialState.Present present, RandomStream remainders) {
    StationState at = stations[present.station()];
    int entity = entities.create(present.source());
    enter(entity, at, -present.waited() - present.served());
    if (present.inService()) {
      at.commandeer(0);
      serve(entity, at, -present.served(), at.service.remaining(present.served(), remainders));
    } else {
      entities.work[entity] = at.service.unscaled();
      DurationStream patience = at.patience;
      enqueue(
          entity,
          at,
          patience == null ? Double.NaN : patience.remaining(present.waited(), remainders));
    }
  }

  private void arrive(int source) {
    agenda.add(sources[source].nextArrival(now), Agenda.ARRIVE, source);
    int target = sources[source].route();
    if (target == Routes.EXIT) {
      return;
    }
    StationState at = stations[target];
    int entity = entities.create(source);
    boolean full = entities.count() > MAX_ENTITIES;
    if (at.hasRoom() && !full) {
      join(entity, at);
      return;
    }
    overflowed |= full;
    enter(entity, at, now);
    at.ledgers[source].arrived();
    at.ledgers[source].lost();
    report(entity, Visit.Outcome.LOST);
    entities.remove(entity);
  }

  private void enter(int entity, StationState at, double arrived) {
    entities.station[entity] = at.index;
    entities.arrived[entity] = arrived;
    entities.started[entity] = Double.NaN;
  }

  private void join(int entity, StationState at) {
    enter(entity, at, now);
    at.ledgers[entities.source[entity]].arrived();
    entities.work[entity] = at.service.unscaled();
    DurationStream patience = at.patience;
    double limit = patience == null ? Double.NaN : patience.unscaled() * patience.scale(now);
    if (at.hasFreeServer() && at.queue.size() == 0) {
      start(entity, at);
    } else {
      enqueue(entity, at, limit);
    }
  }

  private void enqueue(int entity, StationState at, double patience) {
    int source = entities.source[entity];
    entities.state[entity] = Entities.WAITING;
    at.queue.add(entity, sources[source].rank);
    at.ledgers[source].changeWaiting(now, 1);
    if (!Double.isNaN(patience)) {
      agenda.setTimer(now + patience, Agenda.ABANDON, entity);
    }
  }

  private void dequeue(int entity, StationState at) {
    int source = entities.source[entity];
    at.queue.remove(entity, sources[source].rank);
    at.ledgers[source].changeWaiting(now, -1);
  }

  private void start(int entity, StationState at) {
    at.taken++;
    at.ledgers[entities.source[entity]].waited(now - entities.arrived[entity]);
    serve(entity, at, now, now + entities.work[entity] * at.service.scale(now));
  }

  private void serve(int entity, StationState at, double started, double ends) {
    entities.state[entity] = Entities.IN_SERVICE;
    entities.started[entity] = started;
    entities.work[entity] = ends;
    at.ledgers[entities.source[entity]].changeBusy(now, 1);
    agenda.setTimer(ends, Agenda.END, entity);
  }

  private void end(int entity) {
    StationState at = stations[entities.station[entity]];
    Ledger ledger = at.ledgers[entities.source[entity]];
    entities.ticket[entity] = 0;
    ledger.completed();
    ledger.changeBusy(now, -1);
    report(entity, Visit.Outcome.SERVED);
    int target = at.station.to.next(at.routeStream);
    if (target == Routes.EXIT) {
      at.release(now);
      entities.remove(entity);
    } else if (target == at.index || stations[target].hasRoom()) {
      // Rework never blocks: the entity takes the place of the one that takes its server.
      at.release(now);
      join(entity, stations[target]);
    } else {
      entities.state[entity] = Entities.BLOCKED;
      stations[target].blocked.add(entity, 0);
    }
    fill(at);
  }

  private void abandon(int entity) {
    StationState at = stations[entities.station[entity]];
    Ledger ledger = at.ledgers[entities.source[entity]];
    dequeue(entity, at);
    ledger.abandoned();
    ledger.waited(now - entities.arrived[entity]);
    report(entity, Visit.Outcome.ABANDONED);
    entities.remove(entity);
    fill(at);
  }

  /** Gives free servers work, and free places to entities blocked upstream. */
  private void fill(StationState at) {
    while (at.queue.size() > 0 && at.hasFreeServer()) {
      int entity = at.queue.first();
      dequeue(entity, at);
      agenda.cancelTimer(entity);
      start(entity, at);
    }
    while (at.blocked.size() > 0 && at.hasRoom()) {
      int entity = at.blocked.first();
      StationState upstream = stations[entities.station[entity]];
      at.blocked.remove(entity, 0);
      upstream.release(now);
      join(entity, at);
      fill(upstream);
    }
  }

  private void report(int entity, Visit.Outcome outcome) {
    if (log != null) {
      log.accept(visit(entity, now, outcome));
    }
  }

  private Visit visit(int entity, double ended, Visit.Outcome outcome) {
    return new Visit(
        entities.id[entity],
        entities.source[entity],
        entities.station[entity],
        entities.arrived[entity],
        entities.started[entity],
        ended,
        outcome);
  }
}
