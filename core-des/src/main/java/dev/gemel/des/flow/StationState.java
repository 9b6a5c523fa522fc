package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;
import dev.gemel.des.statistics.TimeWeighted;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A station during a run: its queue, its servers and its books. */
final class StationState {
  final int index;
  final Station station;
  final Line queue;

  /** Entities at other stations that wait for a place here. */
  final Line blocked;

  final DurationStream service;
  final @Nullable DurationStream patience;
  final RandomStream routeStream;
  final Ledger[] ledgers;

  /** Servers that hold an entity or are under repair. */
  int taken;

  private int servers;
  private int step = -1;
  private double shiftStart;
  private double backlog;
  private final TimeWeighted onDuty;

  StationState(int index, Station station, Entities entities, int sources, int ranks, long seed) {
    this.index = index;
    this.station = station;
    queue = new Line(entities, ranks);
    blocked = new Line(entities, 1);
    service = new DurationStream(station.service, RandomStream.of(seed, 0));
    patience =
        station.patience == null
            ? null
            : new DurationStream(station.patience, RandomStream.of(seed, 1));
    routeStream = RandomStream.of(seed, 2);
    ledgers = new Ledger[sources];
    Arrays.setAll(ledgers, source -> new Ledger());
    backlog = station.cover.backlog();
    onDuty = new TimeWeighted(0);
  }

  StationState(StationState other, Entities entities) {
    index = other.index;
    station = other.station;
    queue = new Line(other.queue, entities);
    blocked = new Line(other.blocked, entities);
    service = other.service.copy();
    patience = other.patience == null ? null : other.patience.copy();
    routeStream = other.routeStream.copy();
    ledgers = Arrays.stream(other.ledgers).map(Ledger::new).toArray(Ledger[]::new);
    taken = other.taken;
    servers = other.servers;
    step = other.step;
    shiftStart = other.shiftStart;
    backlog = other.backlog;
    onDuty = new TimeWeighted(other.onDuty);
  }

  int servers() {
    return servers;
  }

  boolean hasFreeServer() {
    return taken < servers;
  }

  boolean hasRoom() {
    return queue.size() < station.queueLimit || hasFreeServer();
  }

  /** Takes a server even if none is free, as a real state or a failure may demand. */
  void commandeer(double now) {
    if (++taken > servers) {
      onDuty.set(now, taken);
    }
  }

  /** A server that finishes its work after its shift has been on duty until now. */
  void release(double now) {
    if (taken-- > servers) {
      onDuty.set(now, taken);
    }
  }

  double shiftEnd() {
    return station.servers.end(step);
  }

  void beginNextShift(double now) {
    backlog = Cover.smooth(backlog, queue.size(), now - shiftStart, station.cover.memory());
    shiftStart = now;
    servers = station.cover.rule().servers(station.servers.value(++step), backlog);
    onDuty.set(now, Math.max(servers, taken));
  }

  Totals totals(int source, double now) {
    return ledgers[source].totals(now, servers == Station.UNLIMITED ? 0 : onDuty.area(now));
  }
}
