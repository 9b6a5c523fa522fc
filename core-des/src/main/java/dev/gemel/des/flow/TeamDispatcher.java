package dev.gemel.des.flow;

import dev.gemel.des.internal.entity.EntityDetails;
import org.jspecify.annotations.Nullable;

/**
 * Skill-based routing. An arrival takes the first team that serves its class and has room, and a
 * freed server the first class in its order of which someone has waited long enough. Sets of teams
 * are bits, so an event looks only at the teams that it can concern.
 */
final class TeamDispatcher extends Dispatcher {
  private final int sources;

  /** How many services a server has at once. */
  private final int concurrency;

  private SkillMatrix skills;
  private ServerLoads loads;
  private int[] servers;
  private int[] taken;
  private long withRoom;

  /** The teams that may have gained room or work since they last found nobody to serve. */
  private long unchecked;

  /** The teams' sizes hold until this time, and while the station has this many places. */
  private double staffedUntil = Double.NEGATIVE_INFINITY;

  private int staffedFor;

  TeamDispatcher(Station station, int sources) {
    this.sources = sources;
    concurrency = station.rules().concurrency().size();
    skills = matrix(station);
    servers = new int[skills.preferences.length];
    taken = new int[servers.length];
    loads = new ServerLoads(servers.length);
  }

  private SkillMatrix matrix(Station station) {
    return new SkillMatrix(
        station.teams() == null ? Teams.pooled(sources) : station.teams(), sources);
  }

  @Override
  Dispatcher copy() {
    TeamDispatcher copy = (TeamDispatcher) shallowCopy();
    copy.taken = taken.clone();
    copy.loads = loads.copy();
    return copy;
  }

  @Override
  void switchTo(Station station) {
    skills = matrix(station);
    staffedUntil = Double.NEGATIVE_INFINITY;
  }

  @Override
  void reconsider() {
    unchecked = -1;
  }

  @Override
  @Nullable Entity next(RunState run, StationState at) {
    staff(run, at);
    for (unchecked &= withRoom; unchecked != 0; unchecked &= unchecked - 1) {
      int team = Long.numberOfTrailingZeros(unchecked);
      Entity entity = preferred(team, (ClassQueues) at.queue, run.now);
      if (entity != null) {
        assign(entity, team, -1);
        return entity;
      }
    }
    return null;
  }

  private @Nullable Entity preferred(int team, ClassQueues queues, double now) {
    Entity best = null;
    for (int source : skills.preferences[team]) {
      Entity head = queues.head(source);
      if (head != null && head.arrived + skills.after[team][source] <= now) {
        if (!skills.longestWait[team]) {
          return head;
        }
        best = best == null || queues.precedes(head, best) ? head : best;
      }
    }
    return best;
  }

  @Override
  boolean admits(RunState run, StationState at, Entity arrival) {
    staff(run, at);
    return (withRoom & skills.servedAtOnceBy[arrival.source]) != 0;
  }

  /** A team that is unchecked may owe its room to someone who waits. */
  @Override
  boolean startsAtOnce(RunState run, StationState at, Entity arrival) {
    if (!admits(run, at, arrival)) {
      return false;
    }
    int team = Long.numberOfTrailingZeros(withRoom & skills.servedAtOnceBy[arrival.source]);
    if (at.queue.size() > 0 && (unchecked & (1L << team)) != 0) {
      return false;
    }
    assign(arrival, team, -1);
    return true;
  }

  private static void assign(Entity entity, int team, int server) {
    entity.team = team;
    entity.server = server;
    entity.units = 1;
  }

  /** Without a known team it takes one with room, or else any that serves its class. */
  @Override
  void place(RunState run, StationState at, Entity task, EntityDetails details) {
    staff(run, at);
    long able = skills.servedBy[task.source];
    long teams = (able & withRoom) != 0 ? able & withRoom : able != 0 ? able : 1;
    boolean known = details.team() >= 0 && details.team() < servers.length;
    assign(
        task,
        known ? details.team() : Long.numberOfTrailingZeros(teams),
        known ? details.server() : -1);
  }

  @Override
  void queued(RunState run, StationState at, Entity entity) {
    unchecked |= skills.servedBy[entity.source];
    for (double wait : skills.overflows[entity.source]) {
      if (entity.arrived + wait > run.now) {
        run.events.add(entity.arrived + wait, FlowEventQueue.RECHECK, at.index);
      }
    }
  }

  @Override
  void seize(StationState at, Entity task, double now) {
    if (++taken[task.team] >= concurrency * servers[task.team]) {
      withRoom &= ~(1L << task.team);
    }
    loads.add(task, servers[task.team]);
  }

  @Override
  void release(Entity task) {
    if (--taken[task.team] < concurrency * servers[task.team]) {
      withRoom |= 1L << task.team;
      unchecked |= 1L << task.team;
    }
    loads.remove(task);
  }

  @Override
  double speed(Entity task) {
    return skills.speed[task.team][task.source];
  }

  /** How many tasks the server of this one has. */
  int load(Entity task) {
    return loads.of(task);
  }

  @Override
  String serverName(Entity task) {
    String team = skills.teams.teams().get(task.team).name();
    return (team.isEmpty() ? "server" : team) + "-" + (task.server + 1);
  }

  private void staff(RunState run, StationState at) {
    if (run.now < staffedUntil && at.servers() == staffedFor) {
      return;
    }
    staffedFor = at.servers();
    servers = skills.servers(staffedFor / concurrency, run.now);
    withRoom = 0;
    for (int team = 0; team < servers.length; team++) {
      withRoom |= taken[team] < concurrency * servers[team] ? 1L << team : 0;
    }
    reconsider();
    // One team's shift may end as another's begins, which the station's own schedule hides.
    double change = skills.nextChange(run.now);
    if (change != staffedUntil && Double.isFinite(change)) {
      run.events.add(change, FlowEventQueue.RECHECK, at.index);
    }
    staffedUntil = change;
  }
}
