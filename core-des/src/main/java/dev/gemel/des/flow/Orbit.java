package dev.gemel.des.flow;

import dev.gemel.des.internal.entity.DefectiveDuration;

/** Holds the entities that have left and will come back. They count in no total meanwhile. */
final class Orbit {
  private Orbit() {}

  /** Takes an entity out of the network, perhaps for a while only. */
  static void leave(RunState run, Entity entity, StationState at, boolean served) {
    DefectiveDuration retrial = at.station.retrials().after(served);
    double delay =
        retrial == null ? Double.POSITIVE_INFINITY : retrial.sample(at.streams.retrials());
    if (Double.isFinite(delay) && !run.overflowed) {
      Entity away = run.entities.create(entity.source, entity.id, run.now);
      away.inherit(entity);
      away.returned |= served;
      enter(run, away, at, delay);
    }
    run.remove(entity, served);
  }

  static void enter(RunState run, Entity away, StationState at, double delay) {
    away.state = Entity.AWAY;
    away.station = at.index;
    run.events.add(run.now + delay, FlowEventQueue.COME_BACK, away.slot);
  }

  static void comeBack(RunState run, Entity entity) {
    entity.created = run.now;
    run.sources[entity.source].entered(run.now);
    run.movement.joinOrLose(entity, run.stations[entity.station]);
  }
}
