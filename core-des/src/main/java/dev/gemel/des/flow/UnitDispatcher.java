package dev.gemel.des.flow;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.internal.entity.EntityDetails;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Serves entities that each hold several servers: in turn, or with EASY backfilling (Lifka, 1995).
 * There the head of the queue reserves the time at which enough servers are expected to be free,
 * and a later entity starts now if it fits and is not expected to delay the head.
 */
final class UnitDispatcher extends Dispatcher {
  /** How far down the queue it looks. Real schedulers have such a limit too. */
  private static final int MAX_DEPTH = 1000;

  private record Reservation(double time, int spare) {}

  @Override
  Dispatcher copy() {
    return this;
  }

  @Override
  @Nullable Entity next(RunState run, StationState at) {
    int free = at.servers() - at.taken;
    if (free <= 0) {
      return null;
    }
    Entity head = at.queue.first();
    if (size(run, at, head) <= free) {
      return assign(run, at, head);
    }
    if (!units(at).backfill()) {
      return null;
    }
    FifoQueue queue = (FifoQueue) at.queue;
    Reservation reserved = null;
    Entity entity = queue.after(head, run.rank(head));
    for (int depth = 0; entity != null && depth < MAX_DEPTH; depth++) {
      if (size(run, at, entity) <= free) {
        reserved = reserved == null ? reserve(run, at, head) : reserved;
        if (leavesTime(run, at, entity, reserved)) {
          return assign(run, at, entity);
        }
      }
      entity = queue.after(entity, run.rank(entity));
    }
    return null;
  }

  @Override
  boolean admits(RunState run, StationState at, Entity arrival) {
    if (size(run, at, arrival) > at.servers() - at.taken) {
      return false;
    }
    return at.queue.size() == 0
        || run.rank(arrival) < run.rank(at.queue.first())
        || (units(at).backfill()
            && leavesTime(run, at, arrival, reserve(run, at, at.queue.first())));
  }

  @Override
  void place(RunState run, StationState at, Entity task, EntityDetails details) {
    assign(run, at, task);
  }

  private static Entity assign(RunState run, StationState at, Entity entity) {
    entity.units = size(run, at, entity);
    return entity;
  }

  @Override
  void seize(StationState at, Entity task, double now) {
    if (units(at).backfill()) {
      double start = task.hasStarted() ? task.started : now;
      task.expectedEnd = start + length(at, task, start);
    }
  }

  /** A drawn number of servers may be too small for an entity that the real ones did serve. */
  private static int size(RunState run, StationState at, Entity entity) {
    int units = units(at).of(entity);
    if (units > at.servers()) {
      boolean planned = at.station.cover().equals(Cover.AS_PLANNED);
      run.oversized |=
          planned && at.servers() > 0 && units > at.station.servers(at.station.servers().max(), 0);
      units = planned ? units : Math.max(1, at.servers());
    }
    return units;
  }

  private static boolean leavesTime(
      RunState run, StationState at, Entity entity, Reservation reserved) {
    return size(run, at, entity) <= reserved.spare
        || run.now + length(at, entity, run.now) <= reserved.time;
  }

  /** Servers that are overdue, or held by a blocked entity, are expected to be free at once. */
  private static Reservation reserve(RunState run, StationState at, Entity head) {
    List<Entity> running = new ArrayList<>();
    int spare = at.servers() - size(run, at, head);
    for (Entity task = requireNonNull(at.tasks).firstOrNull();
        task != null;
        task = run.entities.find(task.next)) {
      if (task.expectedEnd > run.now) {
        running.add(task);
        spare -= task.units;
      }
    }
    running.sort(Comparator.comparingDouble(task -> task.expectedEnd));
    double time = run.now;
    for (Entity task : running) {
      if (spare < 0 || task.expectedEnd == time) {
        spare += task.units;
        time = task.expectedEnd;
      }
    }
    return new Reservation(spare < 0 ? Double.POSITIVE_INFINITY : time, spare);
  }

  private static double length(StationState at, Entity entity, double start) {
    Units units = units(at);
    double stated =
        units.lengthAttribute() < 0 ? Double.NaN : entity.attribute(units.lengthAttribute());
    return stated >= 0
        ? stated * units.lengthUnit()
        : at.classOf(entity).service().generous(entity, start);
  }

  private static Units units(StationState at) {
    return requireNonNull(at.rules.units());
  }
}
