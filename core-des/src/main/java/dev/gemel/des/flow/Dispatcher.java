package dev.gemel.des.flow;

import dev.gemel.des.internal.entity.EntityDetails;
import org.jspecify.annotations.Nullable;

/** Matches entities with servers at a station where not every free server will do for anyone. */
abstract class Dispatcher extends Copyable<Dispatcher> {
  /** Null if the station needs none. */
  static @Nullable Dispatcher of(Station station, int sources) {
    if (station.rules().units() != null) {
      return new UnitDispatcher();
    }
    return station.hasTeams() ? new TeamDispatcher(station, sources) : null;
  }

  abstract Dispatcher copy();

  /** The waiting entity that can start now, if any can. It is told which servers it will take. */
  abstract @Nullable Entity next(RunState run, StationState at);

  /** Whether an arrival would start at once. It may still hold servers elsewhere. */
  abstract boolean admits(RunState run, StationState at, Entity arrival);

  /** Tells an arrival which servers it will take, if it can start without joining the queue. */
  boolean startsAtOnce(RunState run, StationState at, Entity arrival) {
    return false;
  }

  /** Gives servers to an entity that is on some already when a run begins. */
  abstract void place(RunState run, StationState at, Entity task, EntityDetails details);

  /** An entity has joined the queue. */
  void queued(RunState run, StationState at, Entity entity) {}

  /** Time has passed, or the station has changed, in a way that may let someone start. */
  void reconsider() {}

  /** Goes on with other inputs. */
  void switchTo(Station station) {}

  void seize(StationState at, Entity task, double now) {}

  void release(Entity task) {}

  /** The speed of the task's server for its class, when it has nothing else to do. */
  double speed(Entity task) {
    return 1;
  }

  /** The name of the task's server; empty if servers have none. */
  String serverName(Entity task) {
    return "";
  }
}
