package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;
import java.util.Arrays;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The whole state of a run. The classes that act on it have none of their own. */
final class RunState {
  final Entities entities;
  final FlowEventQueue agenda;
  final SourceState[] sources;
  final StationState[] stations;
  final PoolState[] pools;
  final ServiceHandler serving;
  final MovementHandler moving;
  final Failures failures;
  final FastPath express;
  double now;
  long lastId;
  int lastPiece;
  boolean overflowed;
  @Nullable Consumer<Visit> log;

  /** The id of an entity to follow, and when and how a piece of it last left. */
  long watched = -1;

  double watchedLeft = Double.NaN;
  boolean watchedFinished;

  RunState(FlowNetwork network, long seed) {
    entities = new Entities();
    agenda = new FlowEventQueue(network.sources().size());
    sources = new SourceState[network.sources().size()];

    for (int i = 0; i < sources.length; i++) {
      Source source = network.sources().get(i);
      int rank = 0;
      for (Source other : network.sources()) {
        rank += other.priority() > source.priority() ? 1 : 0;
      }

      sources[i] =
          new SourceState(source, rank, RandomStream.of(seed, 0, i), RandomStream.of(seed, 1, i));
    }
    stations = new StationState[network.stations().size()];
    pools = new PoolState[network.pools().size()];
    Arrays.setAll(
        pools,
        pool ->
            new PoolState(
                network.pools().get(pool),
                IntStream.range(0, network.stations().size())
                    .filter(i -> network.stations().get(i).rules().pool() == pool)
                    .toArray()));
    int ranks = ranks();
    for (int i = 0; i < stations.length; i++) {
      stations[i] =
          new StationState(
              i,
              network.stations().get(i),
              entities,
              sources.length,
              ranks,
              pools,
              new StationStreams(
                  network.stations().get(i),
                  sources.length,
                  RandomStream.derive(RandomStream.derive(seed, 2), i)));
    }
    serving = new ServiceHandler(this);
    moving = new MovementHandler(this);
    failures = new Failures(this);
    express = new FastPath(this);
  }

  RunState(RunState other) {
    entities = new Entities(other.entities);
    agenda = new FlowEventQueue(other.agenda);
    sources = Arrays.stream(other.sources).map(SourceState::copy).toArray(SourceState[]::new);
    pools = Arrays.stream(other.pools).map(PoolState::new).toArray(PoolState[]::new);
    stations = new StationState[other.stations.length];
    for (int i = 0; i < stations.length; i++) {
      stations[i] = new StationState(other.stations[i], entities, pools);
    }
    now = other.now;
    lastId = other.lastId;
    lastPiece = other.lastPiece;
    overflowed = other.overflowed;
    watched = other.watched;
    watchedLeft = other.watchedLeft;
    watchedFinished = other.watchedFinished;
    serving = new ServiceHandler(this);
    moving = new MovementHandler(this);
    failures = new Failures(this);
    express = new FastPath(this);
  }

  /** Empties the network and sets the clock to 0. The random streams go on from where they are. */
  void clear() {
    entities.clear();
    agenda.queue.clear();
    for (SourceState source : sources) {
      source.clear();
    }
    for (PoolState pool : pools) {
      pool.clear();
    }
    int ranks = ranks();
    for (int i = 0; i < stations.length; i++) {
      stations[i] =
          stations[i].clear()
              ? stations[i]
              : new StationState(
                  i,
                  stations[i].station,
                  entities,
                  sources.length,
                  ranks,
                  pools,
                  stations[i].draws);
    }
    now = 0;
    overflowed = false;
    watchedLeft = Double.NaN;
  }

  private int ranks() {
    int ranks = 1;
    for (SourceState source : sources) {
      ranks = Math.max(ranks, source.rank + 1);
    }
    return ranks;
  }

  StationState at(int entity) {
    return stations[entities.get(entity).station];
  }

  TotalsAccumulator ledger(int entity) {
    return at(entity).ledgers[entities.get(entity).source];
  }

  int rank(int entity) {
    return sources[entities.get(entity).source].rank;
  }

  int create(int source, long id, double born) {
    sources[source].entered(now);
    return entities.create(source, id, born).slot;
  }

  /** Takes an entity out of the system: finished, or else lost, abandoned or built into another. */
  void dismiss(Entity entity, boolean finished) {
    sources[entity.source].left(now, finished ? now - entity.born : Double.NaN);
    if (entity.id == watched) {
      watchedLeft = now;
      watchedFinished = finished || entity.state == Entity.HELD;
    }
    entities.remove(entity);
  }

  void report(int entity, Visit.Outcome outcome) {
    if (log != null) {
      log.accept(visit(entity, now, outcome));
    }
  }

  Visit visit(int entity, double ended, Visit.Outcome outcome) {
    Entity it = entities.get(entity);
    return new Visit(
        it.id, it.piece, it.source, it.station, it.arrived, it.started, ended, outcome);
  }
}
