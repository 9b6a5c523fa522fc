package dev.gemel.des.flow;

import org.jspecify.annotations.Nullable;

/** Servers that share one queue. When their number falls, work in hand is finished first. */
public final class Station {
  /** A number of servers or waiting places that is never reached. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  final String name;
  final Schedule servers;
  final Durations service;
  final Routes to;
  final @Nullable Durations patience;
  final int queueLimit;
  final @Nullable Breakdowns breakdowns;
  final Cover cover;

  /** A station with unlimited waiting places, patient entities and reliable servers. */
  public Station(String name, Schedule servers, Durations service, Routes to) {
    this.name = name;
    this.servers = servers;
    this.service = service;
    this.to = to;
    this.patience = null;
    this.queueLimit = UNLIMITED;
    this.breakdowns = null;
    this.cover = Cover.AS_PLANNED;
  }

  private Station(
      Station base,
      @Nullable Durations patience,
      int queueLimit,
      @Nullable Breakdowns breakdowns,
      Cover cover) {
    this.name = base.name;
    this.servers = base.servers;
    this.service = base.service;
    this.to = base.to;
    this.patience = patience;
    this.queueLimit = queueLimit;
    this.breakdowns = breakdowns;
    this.cover = cover;
  }

  public String name() {
    return name;
  }

  /** Entities abandon the queue once they have waited this long. */
  public Station withPatience(Durations newPatience) {
    return new Station(this, newPatience, queueLimit, breakdowns, cover);
  }

  /**
   * When all waiting places are taken, an arrival from outside is lost, and one from another
   * station stays on its server there until a place is free.
   */
  public Station withQueueLimit(int places) {
    if (places < 0) {
      throw new IllegalArgumentException("a queue limit must be 0 or more, not " + places);
    }
    return new Station(this, patience, places, breakdowns, cover);
  }

  /** The number of servers must be constant and limited. */
  public Station withBreakdowns(Breakdowns newBreakdowns) {
    if (Double.isFinite(servers.end(0)) || servers.value(0) >= UNLIMITED) {
      throw new IllegalArgumentException(name + " needs a fixed number of servers to break down");
    }
    return new Station(this, patience, queueLimit, newBreakdowns, cover);
  }

  /** At the start of each step of the schedule, {@code newCover} says how many servers it means. */
  public Station withCover(Cover newCover) {
    return new Station(this, patience, queueLimit, breakdowns, newCover);
  }
}
