package dev.gemel.des.flow;

import dev.gemel.des.statistics.TimeWeighted;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** A station during a run: its queue, servers and totals. A mechanism that it lacks is null. */
final class StationState extends Copyable<StationState> {
  final int index;
  Station station;
  Rules rules;
  StationStreams streams;
  WaitingLine queue;

  /** Entities from other stations that wait for a place here. */
  FifoQueue blocked;

  @Nullable Kits kits;
  @Nullable Changeovers changeovers;
  @Nullable Conveyor conveyor;
  @Nullable PoolState pool;
  @Nullable Fleet fleet;
  @Nullable Dispatcher dispatcher;

  /** Whether a server's speed depends on its load. */
  final boolean shared;

  /** The tasks on its servers, oldest first; kept only where the others concern one. */
  @Nullable FifoQueue tasks;

  /** The short cuts that {@link AllowLists} permits here. */
  boolean directStart;

  boolean fast;

  /** Servers that hold an entity or are under repair. */
  int taken;

  /** Servers that are down, and those of them without a task. */
  int down;

  int downIdle;
  long scrapped;

  /** Entities in transport to this station. */
  int inbound;

  /** When it next checks whether a batch has waited long enough. */
  double batchDeadline = Double.NaN;

  private TotalsAccumulator[] totals;
  private StationClass[] classes = {};
  private int servers;
  private int shift = -1;
  private double shiftStart;
  private double backlog;
  private TimeWeighted onDuty = new TimeWeighted(0);

  StationState(RunState run, int index, Station station, StationStreams streams) {
    Entities entities = run.entities;
    int sources = run.sources.length;
    this.index = index;
    this.station = station;
    this.streams = streams;
    rules = station.rules();
    if (station.hasTeams() || rules.ages()) {
      queue = new ClassQueues(run, index);
    } else {
      queue =
          rules.order() == Rules.Order.SHORTEST_FIRST
              ? new ShortestFirstQueue(entities)
              : new FifoQueue(entities, run.ranks());
    }
    dispatcher = Dispatcher.of(station, sources);
    shared = rules.slowsWhenShared();
    blocked = new FifoQueue(entities, 1);
    totals = new TotalsAccumulator[sources];
    Arrays.setAll(totals, source -> new TotalsAccumulator());
    kits = rules.kit() == null ? null : new Kits(rules.kit(), entities, sources);
    changeovers = rules.setupEach() ? null : new Changeovers(sources);
    conveyor = rules.conveyor() == 0 ? null : new Conveyor(rules.conveyor(), entities);
    pool = rules.pool() < 0 ? null : run.pools[rules.pool()];
    backlog = station.cover().backlog();
    configure(entities);
  }

  /** An independent copy for a run whose entities and pools have been copied. */
  StationState copy(RunState run) {
    StationState copy = shallowCopy();
    copy.streams = streams.continued(station);
    copy.queue = queue.copy(run);
    copy.dispatcher = dispatcher == null ? null : dispatcher.copy();
    copy.blocked = blocked.copy(run.entities);
    copy.totals =
        Arrays.stream(totals).map(TotalsAccumulator::copy).toArray(TotalsAccumulator[]::new);
    copy.kits = kits == null ? null : kits.copy(run.entities);
    copy.changeovers = changeovers == null ? null : changeovers.copy();
    copy.conveyor = conveyor == null ? null : conveyor.copy(run.entities);
    copy.pool = pool == null ? null : run.pools[rules.pool()];
    copy.fleet = fleet == null ? null : fleet.copy();
    copy.tasks = tasks == null ? null : tasks.copy(run.entities);
    copy.onDuty = new TimeWeighted(onDuty);
    copy.indexClasses();
    return copy;
  }

  /** Goes on with other inputs. */
  void switchTo(Station next, Entities entities, double now) {
    if (!rules.canBecome(next.rules())
        || station.has(Phase.REPAIR) != next.has(Phase.REPAIR)
        || station.machinery().runningClock() != next.machinery().runningClock()
        || teams(station) != teams(next)) {
      throw new IllegalArgumentException(
          next.name() + " cannot change how it is built in the middle of a run");
    }
    station = next;
    rules = next.rules();
    streams = streams.continued(next);
    if (dispatcher != null) {
      dispatcher.switchTo(next);
    }
    configure(entities);
    shift = next.servers().stepAt(now, 0);
    if (next.servers(next.servers().value(shift), backlog) != servers) {
      staff(now);
    }
  }

  private static int teams(Station station) {
    return station.teams() == null ? 0 : station.teams().teams().size();
  }

  private void configure(Entities entities) {
    boolean backfills = rules.units() != null && rules.units().backfill();
    if (rules.interrupts() || station.has(Phase.REPAIR) || shared || backfills) {
      keepTasks(entities);
    }
    fast = tasks == null && AllowLists.fastPath(station, streams.routes);
    directStart = fast || (tasks == null && AllowLists.directStart(station));
    indexClasses();
  }

  void keepTasks(Entities entities) {
    if (tasks == null) {
      tasks = new FifoQueue(entities, 1);
      Arrays.stream(entities.all())
          .filter(entity -> entity.isOnServer() && entity.station == index)
          .sorted(Comparator.comparingDouble(entity -> entity.started))
          .forEach(tasks::add);
    }
  }

  private void indexClasses() {
    classes = new StationClass[totals.length];
    for (int source = 0; source < classes.length; source++) {
      int[] targets = streams.routes[source].targets;
      classes[source] =
          new StationClass(
              totals[source],
              streams.service(source),
              streams.patience[source],
              rules.answerWithin(),
              targets.length == 1 ? targets[0] : StationClass.VARIES);
    }
  }

  /** The station as at time 0. A fast one is reset in place, since filters restart runs often. */
  StationState cleared(RunState run) {
    if (!fast) {
      return new StationState(run, index, station, streams);
    }
    ((FifoQueue) queue).clear();
    blocked.clear();
    for (TotalsAccumulator each : totals) {
      each.clear();
    }
    taken = 0;
    inbound = 0;
    servers = 0;
    shift = -1;
    shiftStart = 0;
    backlog = station.cover().backlog();
    onDuty.reset(0);
    return this;
  }

  StationClass classOf(Entity entity) {
    return classes[entity.source];
  }

  int servers() {
    return servers;
  }

  boolean hasFreeServer() {
    return taken < servers;
  }

  /** Whether a server is free, and a worker if it needs one. */
  boolean canServe() {
    return taken < servers && hasWorker();
  }

  boolean hasWorker() {
    return pool == null || pool.hasFree();
  }

  /** How many servers a task counts as. */
  int units(Entity task) {
    return dispatcher == null ? 1 : task.units;
  }

  TotalsAccumulator accumulator(int source) {
    return totals[source];
  }

  /** The servers that are at work, in set-up, service or wrap-up. */
  int busy() {
    int busy = 0;
    for (TotalsAccumulator each : totals) {
      busy += each.busy();
    }
    return busy;
  }

  /** Those of them in set-up, where it keeps its tasks. */
  int settingUp(Entities entities) {
    int count = 0;
    Entity task = tasks == null || !station.has(Phase.SETUP) ? null : tasks.firstOrNull();
    for (; task != null; task = entities.find(task.next)) {
      count += task.state == Entity.IN_SETUP && task.timer != Entities.NONE ? units(task) : 0;
    }
    return count;
  }

  /** The entities whose service has not begun. */
  int waiting() {
    int waiting = 0;
    for (TotalsAccumulator each : totals) {
      waiting += each.waiting();
    }
    return waiting;
  }

  /** The entities that wait, are served, or are blocked on a server. */
  int present(Entities entities) {
    return (int)
        Arrays.stream(entities.all())
            .filter(it -> it.station == index && it.id > 0)
            .filter(
                it ->
                    it.isVisiting()
                        || (it.state == Entity.LEAVING && it.heldServer != Entities.NONE))
            .count();
  }

  /** Entities for each server if one more came, which shortest-queue routing compares. */
  double crowding() {
    return (1.0 + queue.size() + blocked.size() + inbound + taken) / servers;
  }

  /** An initial state or a failure may take one beyond the shift's; it then counts as on duty. */
  void takeServers(int count, double now) {
    taken += count;
    if (taken > servers) {
      countDuty(now);
    }
  }

  /** A server that finishes its work after its shift has been on duty until now. */
  void releaseServers(int count, double now) {
    taken -= count;
    if (taken + count > servers) {
      countDuty(now);
    }
  }

  private void countDuty(double now) {
    onDuty.set(now, Math.max(servers, taken - downIdle));
  }

  double shiftEnd() {
    return station.servers().end(shift);
  }

  void beginNextShift(double now) {
    backlog = Cover.smooth(backlog, queue.size(), now - shiftStart, station.cover().memory());
    shiftStart = now;
    shift++;
    staff(now);
  }

  private void staff(double now) {
    servers = station.servers(station.servers().value(shift), backlog);
    countDuty(now);
  }

  Totals totals(int source, double now) {
    return totals[source].totals(now, servers == Station.UNLIMITED ? 0 : onDuty.area(now));
  }
}
