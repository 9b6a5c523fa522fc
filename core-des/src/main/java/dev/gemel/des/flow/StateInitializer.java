package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;

/**
 * Puts an {@link InitialState} on the floor. What is left of each duration is drawn given its past.
 */
final class StateInitializer {
  private static final int ATTEMPTS = 20;

  private final RunState floor;
  private final Entities entities;
  private final RandomStream random;
  private int lead = Entities.NONE;

  StateInitializer(RunState floor, RandomStream random) {
    this.floor = floor;
    this.random = random;
    entities = floor.entities;
  }

  void place(InitialState.Present present) {
    StationState at = floor.stations[present.station()];
    if (present.stage() == InitialState.Stage.WRAP_UP) {
      wrapUp(at, present);
      return;
    }
    int entity =
        floor.create(
            present.source(), present.id() > 0 ? present.id() : ++floor.lastId, -present.age());
    entities.get(entity).step = present.step();
    floor.serving.enter(entity, at, -present.elapsed());
    switch (present.stage()) {
      case WAITING, SETUP -> hold(entity, at, present);
      case RIDING -> {
        if (lead == Entities.NONE || entities.get(lead).station != at.index) {
          throw new IllegalArgumentException(
              "an entity that rides needs one in service at its station before it");
        }
        if (entities.get(lead).state == Entity.IN_SETUP) {
          floor.ledger(entity).changeWaiting(0, 1);
        } else {
          entities.get(entity).started = -present.elapsed();
        }
        entities.attach(entity, lead);
      }
      case DEPARTED -> depart(entity, at, present);
      default -> resume(entity, at, present);
    }
  }

  /** Where no server is ever lacking, one who waits has been in set-up all along. */
  private void hold(int entity, StationState at, InitialState.Present present) {
    entities.get(entity).work = at.draws.service(present.source()).unscaled();
    DurationStream setup = StationStreams.of(at.draws.setup, present.source());
    if (present.stage() == InitialState.Stage.SETUP
        || (setup != null
            && at.servers() == Station.UNLIMITED
            && at.workers == null
            && at.kits == null
            && at.rules.batch() == null)) {
      lead = entity;
      entities.get(entity).begun = -present.elapsed();
      floor.ledger(entity).changeWaiting(0, 1);
      at.commandeer(0);
      floor.serving.occupy(entity, at);
      floor.serving.runUntil(
          entity, Entity.IN_SETUP, setup == null ? 0 : setup.remaining(present.elapsed(), random));
    } else {
      DurationStream patience = StationStreams.of(at.draws.patience, present.source());
      floor.serving.hold(
          entity,
          at,
          patience == null ? Double.NaN : patience.remaining(present.elapsed(), random));
    }
  }

  private void wrapUp(StationState at, InitialState.Present present) {
    DurationStream wrapUp = StationStreams.of(at.draws.wrapUp, present.source());
    if (wrapUp != null) {
      int task = entities.create(present.source(), 0, 0).slot;
      floor.serving.enter(task, at, -present.elapsed());
      at.commandeer(0);
      floor.serving.occupy(task, at);
      floor.serving.runUntil(task, Entity.WRAP_UP, wrapUp.remaining(present.elapsed(), random));
    }
  }

  private void resume(int entity, StationState at, InitialState.Present present) {
    double left = at.draws.service(present.source()).remaining(present.elapsed(), random);
    entities.get(entity).started = -present.elapsed();
    if (present.stage() == InitialState.Stage.IN_SERVICE) {
      lead = entity;
      entities.get(entity).work = present.elapsed() + left;
      at.commandeer(0);
      floor.serving.occupy(entity, at);
      floor.serving.runUntil(entity, Entity.IN_SERVICE, left);
    } else {
      boolean again =
          at.rules.preemption() == Rules.Interruption.RESTART
              || at.rules.inHand() == Rules.Interruption.RESTART;
      entities.get(entity).work = left + (again ? present.elapsed() : 0);
      floor.ledger(entity).changeWaiting(0, 1);
      floor.serving.enqueue(entity, at, true);
    }
  }

  /**
   * Draws its target, if that is not known, given that it has not got there: an exit always fits, a
   * station if it is full or the transport can last this long. If nothing fits, it is overdue at
   * the last one drawn.
   */
  private void depart(int entity, StationState from, InitialState.Present present) {
    DurationStream transport = StationStreams.of(from.draws.transport, present.source());
    double underWay = transport == null ? 0 : transport.survival(present.elapsed());
    int target = present.target();
    boolean fits = target != InitialState.Present.ANYWHERE;
    for (int attempt = 0; attempt < ATTEMPTS && !fits; attempt++) {
      entities.get(entity).step = present.step();
      target =
          floor.moving.target(
              entities.get(entity),
              from,
              random.below(from.draws.routes[present.source()].pieces()));
      fits =
          target == Routes.EXIT
              || random.uniform() < underWay
              || (!floor.serving.hasRoom(floor.stations[target], entity)
                  && (transport != null || from.hasFreeServer()));
    }
    if (target == Routes.EXIT) {
      entities.get(entity).state = Entity.HELD;
      floor.dismiss(entities.get(entity), false);
    } else if (transport == null && fits) {
      from.commandeer(0);
      floor.moving.forward(entity, from, target, Entity.OWN);
    } else {
      entities.get(entity).state = Entity.LEAVING;
      entities.get(entity).target = target;
      floor.moving.travel(
          entity, from, transport == null ? 0 : transport.remaining(present.elapsed(), random), 0);
    }
    entities.get(entity).begun = -present.elapsed();
  }
}
