package dev.gemel.des.flow;

import dev.gemel.des.statistics.TimeWeighted;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A station during a run: its queue, its servers and its books. A mechanism it lacks is null. */
final class StationState {

  final int index;
  final WaitingLine queue;

  /** Entities from other stations that wait for a place here. */
  final FifoQueue blocked;

  final TotalsAccumulator[] ledgers;
  final @Nullable Kits kits;
  final @Nullable Changeovers changeovers;
  final @Nullable Conveyor conveyor;
  final @Nullable PoolState workers;
  Station station;
  Rules rules;
  StationStreams draws;

  /** Whether a free server and an empty queue are all that an arrival needs to start. */
  boolean plain;

  /**
   * Whether it is also first come, first served, has room for all, and lets each go at once and
   * whole.
   */
  boolean express;

  /** By class. */
  FastPathStep[] lanes = {};

  /** The tasks on its servers, oldest first; kept only where one can be stopped. */
  @Nullable FifoQueue tasks;

  /** Servers that hold an entity or are under repair. */
  int taken;

  /** Servers that can fail and those of them that are down, with and without a task. */
  int machines;

  int down;
  int downIdle;
  @Nullable UpDownPeriods spells;

  /** Entities on their way here. */
  int inbound;

  /** When it next looks whether a batch has waited long enough. */
  double wake = Double.NaN;

  private int servers;
  private int step = -1;
  private double shiftStart;
  private double backlog;
  private final TimeWeighted onDuty;

  StationState(
      int index,
      Station station,
      Entities entities,
      int sources,
      int ranks,
      PoolState[] pools,
      StationStreams draws) {
    this.index = index;
    this.station = station;
    rules = station.rules();
    this.draws = draws;
    queue =
        rules.order() == Rules.Order.SHORTEST_FIRST
            ? new ShortestFirstQueue(entities)
            : new FifoQueue(entities, ranks);
    blocked = new FifoQueue(entities, 1);
    ledgers = new TotalsAccumulator[sources];
    Arrays.setAll(ledgers, source -> new TotalsAccumulator());
    kits = rules.kit() == null ? null : new Kits(rules.kit(), entities, sources);
    changeovers = rules.setupEach() ? null : new Changeovers(sources);
    conveyor = rules.conveyor() == 0 ? null : new Conveyor(rules.conveyor(), entities);
    workers = rules.pool() < 0 ? null : pools[rules.pool()];
    backlog = station.cover().backlog();
    onDuty = new TimeWeighted(0);
    adjust(entities);
  }

  StationState(StationState other, Entities entities, PoolState[] pools) {
    index = other.index;
    station = other.station;
    rules = other.rules;
    draws = other.draws.continued(station);
    queue = other.queue.copy(entities);
    blocked = other.blocked.copy(entities);
    ledgers =
        Arrays.stream(other.ledgers).map(TotalsAccumulator::copy).toArray(TotalsAccumulator[]::new);
    kits = other.kits == null ? null : new Kits(other.kits, entities);
    changeovers = other.changeovers == null ? null : new Changeovers(other.changeovers);
    conveyor = other.conveyor == null ? null : new Conveyor(other.conveyor, entities);
    workers = rules.pool() < 0 ? null : pools[rules.pool()];
    plain = other.plain;
    tasks = other.tasks == null ? null : other.tasks.copy(entities);
    taken = other.taken;
    machines = other.machines;
    down = other.down;
    downIdle = other.downIdle;
    spells = other.spells == null ? null : new UpDownPeriods(other.spells);
    inbound = other.inbound;
    wake = other.wake;
    servers = other.servers;
    step = other.step;
    shiftStart = other.shiftStart;
    backlog = other.backlog;
    onDuty = new TimeWeighted(other.onDuty);
    express = other.express;
    pave();
  }

  /** Goes on with other inputs. */
  void become(Station next, Entities entities, double now) {
    if (!rules.canBecome(next.rules())
        || (draws.up == null) == next.durations().containsKey(Phase.UP)) {
      throw new IllegalArgumentException(
          next.name() + " cannot change how it is built in the middle of a run");
    }
    station = next;
    rules = next.rules();
    draws = draws.continued(next);
    adjust(entities);
    step = next.servers().stepAt(now, 0);
    if (next.servers(next.servers().value(step), backlog) != servers) {
      staff(now);
    }
  }

  private void adjust(Entities entities) {
    if (tasks == null && (rules.interrupts() || draws.up != null)) {
      FifoQueue line = new FifoQueue(entities, 1);
      IntStream.range(0, entities.slots())
          .filter(e -> entities.get(e).isOnServer() && entities.get(e).station == index)
          .boxed()
          .sorted(Comparator.comparingDouble(e -> entities.get(e).started))
          .forEach(line::add);
      tasks = line;
    }
    plain =
        workers == null
            && kits == null
            && changeovers == null
            && rules.batch() == null
            && draws.setup == null
            && tasks == null;
    express =
        plain
            && rules.order() == Rules.Order.FIRST_COME
            && rules.queueLimit() == Station.UNLIMITED
            && station.balking() == null
            && rules.split() == 1
            && draws.transport == null
            && draws.wrapUp == null;
    for (Routes routes : draws.routes) {
      express &= routes.pieces() == 1;
    }
    pave();
  }

  private void pave() {
    lanes = new FastPathStep[express ? ledgers.length : 0];
    for (int source = 0; source < lanes.length; source++) {
      int[] targets = draws.routes[source].targets;
      lanes[source] =
          new FastPathStep(
              ledgers[source],
              draws.service(source),
              StationStreams.of(draws.patience, source),
              rules.answerWithin(),
              targets.length == 1 ? targets[0] : FastPathStep.UNDECIDED);
    }
  }

  /** Makes it as new, if it is one that has little to forget, and says whether it did. */
  boolean clear() {
    if (!express || conveyor != null) {
      return false;
    }
    ((FifoQueue) queue).clear();
    blocked.clear();
    for (TotalsAccumulator ledger : ledgers) {
      ledger.clear();
    }
    taken = 0;
    inbound = 0;
    servers = 0;
    step = -1;
    shiftStart = 0;
    backlog = station.cover().backlog();
    onDuty.reset(0);
    return true;
  }

  int servers() {
    return servers;
  }

  boolean hasFreeServer() {
    return taken < servers;
  }

  /** Whether a server is free, and a worker if it needs one. */
  boolean canServe() {
    return taken < servers && (workers == null || workers.hasFree());
  }

  /** What shortest-queue routing compares. */
  double crowding() {
    return (1.0 + queue.size() + blocked.size() + inbound + taken) / servers;
  }

  /** Takes a server even if none is free, as a real state or a failure may demand. */
  void commandeer(double now) {
    if (++taken > servers) {
      countDuty(now);
    }
  }

  /** A server that finishes its work after its shift has been on duty until now. */
  void release(double now) {
    if (taken-- > servers) {
      countDuty(now);
    }
  }

  private void countDuty(double now) {
    onDuty.set(now, Math.max(servers, taken - downIdle));
  }

  double shiftEnd() {
    return station.servers().end(step);
  }

  void beginNextShift(double now) {
    backlog = Cover.smooth(backlog, queue.size(), now - shiftStart, station.cover().memory());
    shiftStart = now;
    step++;
    staff(now);
  }

  private void staff(double now) {
    servers = station.servers(station.servers().value(step), backlog);
    countDuty(now);
  }

  Totals totals(int source, double now) {
    return ledgers[source].totals(now, servers == Station.UNLIMITED ? 0 : onDuty.area(now));
  }
}
