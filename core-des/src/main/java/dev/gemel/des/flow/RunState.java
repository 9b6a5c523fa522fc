package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The whole state of a run. The handlers that act on it have no state of their own. */
final class RunState {
  /** The first key in the name of each kind of random stream. Changing one changes the draws. */
  private static final int ARRIVAL_STREAMS = 0;

  private static final int ROUTING_STREAMS = 1;
  private static final int STATION_STREAMS = 2;
  static final int INITIAL_STATE_STREAM = 3;
  private static final int ATTRIBUTE_STREAMS = 5;

  final Entities entities;
  final FlowEventQueue events;
  final SourceState[] sources;
  final StationState[] stations;
  final PoolState[] pools;
  final ServiceStarter starter;
  final ServiceHandler service;
  final MovementHandler movement = new MovementHandler(this);

  double now;
  long lastId;
  int lastPiece;
  boolean overflowed;
  @Nullable Consumer<Visit> log;

  /** Whether entities carry their attributes and history. */
  boolean readsEntities;

  /** Whether an entity has needed more servers than its station ever has. */
  boolean oversized;

  @Nullable KnownArrivals known;
  @Nullable Fates fates;

  UnlimitedSupply[] supplies = {};
  @Nullable MachineMonitor monitor;
  @Nullable PolicyRun policy;

  /** Whether anything needs {@link #afterEvent}. */
  boolean reacts;

  /** The id of an entity that never abandons or balks. */
  long patient = -1;

  RunState(FlowNetwork network, long seed) {
    entities = new Entities();
    events = new FlowEventQueue(network.sources().size());
    sources = new SourceState[network.sources().size()];
    for (int i = 0; i < sources.length; i++) {
      Source source = network.sources().get(i);
      int rank = 0;
      for (Source other : network.sources()) {
        rank += other.priority() > source.priority() ? 1 : 0;
      }
      RandomStream arrivals = RandomStream.of(seed, ARRIVAL_STREAMS, i);
      sources[i] =
          new SourceState(source, rank, arrivals, RandomStream.of(seed, ROUTING_STREAMS, i));
      if (source.attributes() != null) {
        sources[i].drawAttributesFrom(RandomStream.of(seed, ATTRIBUTE_STREAMS, i));
      }
    }
    readsEntities = network.readsEntities();
    pools = new PoolState[network.pools().size()];
    Arrays.setAll(pools, pool -> new PoolState(network, pool));
    stations = new StationState[network.stations().size()];
    for (int i = 0; i < stations.length; i++) {
      Station station = network.stations().get(i);
      long own = RandomStream.derive(RandomStream.derive(seed, STATION_STREAMS), i);
      stations[i] =
          new StationState(this, i, station, new StationStreams(station, sources.length, own));
    }
    starter = new ServiceStarter(entities, events);
    service = new ServiceHandler(this);
  }

  RunState(RunState other) {
    entities = other.entities.copy();
    events = new FlowEventQueue(other.events);
    sources = Arrays.stream(other.sources).map(SourceState::copy).toArray(SourceState[]::new);
    pools = Arrays.stream(other.pools).map(PoolState::shallowCopy).toArray(PoolState[]::new);
    stations = Arrays.stream(other.stations).map(at -> at.copy(this)).toArray(StationState[]::new);
    now = other.now;
    lastId = other.lastId;
    lastPiece = other.lastPiece;
    overflowed = other.overflowed;
    readsEntities = other.readsEntities;
    oversized = other.oversized;
    known = other.known == null ? null : other.known.shallowCopy();
    fates = other.fates == null ? null : other.fates.copy();
    patient = other.patient;
    supplies =
        Arrays.stream(other.supplies)
            .map(UnlimitedSupply::shallowCopy)
            .toArray(UnlimitedSupply[]::new);
    reacts = other.reacts;
    policy = other.policy == null ? null : new PolicyRun(this, other.policy);
    starter = new ServiceStarter(entities, events);
    service = new ServiceHandler(this);
  }

  /** Empties the network and sets the clock to 0. The random streams go on from where they are. */
  void clear() {
    entities.clear();
    events.queue.clear();
    for (SourceState source : sources) {
      source.clear();
    }
    for (PoolState pool : pools) {
      pool.clear();
    }
    Arrays.setAll(stations, i -> stations[i].cleared(this));
    now = 0;
    overflowed = false;
    monitor = null;
    policy = null;
    oversized = false;
    if (fates != null) {
      fates.clear();
    }
  }

  /** Goes on under a network with the same parts and other inputs. */
  void switchTo(FlowNetwork network) {
    readsEntities |= network.readsEntities();
    for (int i = 0; i < sources.length; i++) {
      double before = sources[i].due;
      if (sources[i].switchTo(network.sources().get(i), now) != before) {
        events.addArrival(sources[i].due, i);
      }
    }
    for (StationState at : stations) {
      double before = at.shiftEnd();
      at.switchTo(network.stations().get(at.index), entities, now);
      if (at.fleet != null) {
        at.fleet.maintain(this, at);
      }
      if (at.shiftEnd() != before) {
        scheduleShift(at.shiftEnd(), at.index);
      }
    }
    for (int i = 0; i < pools.length; i++) {
      pools[i].switchTo(network.pools().get(i));
    }
    applyStaffing();
  }

  void applyStaffing() {
    for (int i = 0; i < pools.length; i++) {
      scheduleShift(pools[i].beginShift(now), stations.length + i);
    }
    for (StationState at : stations) {
      service.rebalance(at);
    }
    afterEvent();
  }

  /** Pools are numbered after the stations. */
  void scheduleShift(double shiftEnd, int subject) {
    if (Double.isFinite(shiftEnd)) {
      events.add(shiftEnd, FlowEventQueue.SHIFT, subject);
    }
  }

  /** Lets the parts that follow the state of a whole station see it. */
  void afterEvent() {
    if (!reacts) {
      return;
    }
    for (UnlimitedSupply supply : supplies) {
      supply.release(this);
    }
    if (policy != null) {
      policy.review();
    }
    for (StationState at : stations) {
      if (at.fleet != null && at.station.machinery().runningClock()) {
        at.fleet.tick(this, at);
      }
    }
    if (monitor != null) {
      monitor.update();
    }
  }

  /** The number of priority ranks that a queue must provide for. */
  int ranks() {
    int ranks = 1;
    for (SourceState source : sources) {
      ranks = Math.max(ranks, source.rank + 1);
    }
    return ranks;
  }

  int rank(Entity entity) {
    return sources[entity.source].rank;
  }

  /** The totals of the entity's class at its station. */
  TotalsAccumulator totals(Entity entity) {
    return stations[entity.station].classOf(entity).totals();
  }

  Entity create(int source, long id, double created) {
    sources[source].entered(now);
    Entity entity = entities.create(source, id, created);
    begin(entity, Entity.NO_ATTRIBUTES);
    return entity;
  }

  /** Clears what a new entity's slot holds of the last one. */
  void begin(Entity entity, double[] attributes) {
    if (readsEntities) {
      entity.attributes = attributes;
      entity.history = null;
      entity.queueMet = 0;
      entity.team = -1;
      entity.returned = false;
    }
  }

  /** Takes an entity out of the system: finished, or else lost, abandoned or built into another. */
  void remove(Entity entity, boolean finished) {
    sources[entity.source].left(now, finished ? now - entity.created : Double.NaN);
    if (fates != null) {
      fates.record(entity, now, finished);
    }
    entities.remove(entity);
  }

  void report(Entity entity, Visit.Outcome outcome) {
    if (log != null) {
      log.accept(entity.visit(stations[entity.station], now, outcome));
    }
  }
}
