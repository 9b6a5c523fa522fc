package dev.gemel.des.flow;

import dev.gemel.des.flow.InitialState.Present;
import dev.gemel.des.flow.InitialState.Stage;
import dev.gemel.des.internal.entity.DefectiveDuration;
import dev.gemel.des.internal.entity.EntityDetails;
import dev.gemel.des.random.RandomStream;
import org.jspecify.annotations.Nullable;

/**
 * Places the entities of an {@link InitialState} in a run. The remainder of each duration is drawn
 * conditional on the time that has elapsed.
 */
final class StateInitializer {
  private static final int MAX_ROUTE_DRAWS = 20;

  private final RunState run;
  private final RandomStream random;

  /** The last entity put on a server, whose batch or kit may follow. */
  private @Nullable Entity lead;

  StateInitializer(RunState run, RandomStream random) {
    this.run = run;
    this.random = random;
  }

  void place(Present present) {
    StationState at = run.stations[present.station()];
    if (present.stage() == Stage.WRAP_UP) {
      placeWrapUp(at, present);
      return;
    }
    Entity entity =
        run.create(
            present.source(), present.id() > 0 ? present.id() : ++run.lastId, -present.age());
    entity.step = present.step();
    describe(entity, present.details());
    entity.enter(at, -present.elapsed());
    switch (present.stage()) {
      case WAITING, SETUP -> placeWaiting(entity, at, present);
      case RIDING -> placeInGroup(entity, at, present);
      case DEPARTED -> placeDeparted(entity, at, present);
      default -> placeStarted(entity, at, present);
    }
  }

  void place(InitialState.Away away) {
    StationState at = run.stations[away.station()];
    DefectiveDuration retrial = at.station.retrials().after(away.served());
    double left =
        retrial == null
            ? Double.POSITIVE_INFINITY
            : retrial.sampleRemaining(away.elapsed(), random);
    if (Double.isFinite(left)) {
      Entity entity = run.entities.create(away.source(), ++run.lastId, 0);
      entity.step = away.step();
      describe(entity, away.details());
      Orbit.enter(run, entity, at, left);
    }
  }

  private void describe(Entity entity, EntityDetails details) {
    if (run.readsEntities) {
      run.begin(entity, run.sources[entity.source].attributes(details.attributes()));
      entity.history = VisitHistory.of(details.visits());
      entity.queueMet = details.queueMet();
    }
  }

  private void seize(Entity task, StationState at, Present present) {
    assign(task, at, present);
    run.starter.seize(task, at, 0);
  }

  private void assign(Entity task, StationState at, Present present) {
    if (at.dispatcher != null) {
      at.dispatcher.place(run, at, task, present.details());
    }
  }

  /** The task must have seized its server. */
  private void placeOnServer(Entity task, byte state, double left) {
    run.starter.scheduleEnd(task, state, left);
    lead = state == Entity.WRAP_UP ? lead : task;
  }

  /** With unlimited servers nobody queues, so a waiting entity has been in set-up all along. */
  private void placeWaiting(Entity entity, StationState at, Present present) {
    entity.work = entity.draw = at.classOf(entity).service().unscaled();
    DurationStream setup = at.streams.setup[entity.source];
    if (present.stage() == Stage.SETUP
        || (setup != null
            && at.servers() == Station.UNLIMITED
            && at.pool == null
            && at.kits == null
            && at.rules.batch() == null)) {
      entity.stageBegan = -present.elapsed();
      run.totals(entity).changeWaiting(0, 1);
      seize(entity, at, present);
      placeOnServer(entity, Entity.IN_SETUP, remaining(setup, entity, present, 0));
    } else {
      run.service.makeWait(
          entity, at, remaining(at.classOf(entity).patience(), entity, present, Double.NaN));
    }
  }

  private void placeInGroup(Entity entity, StationState at, Present present) {
    if (lead == null || lead.station != at.index) {
      throw new IllegalArgumentException(
          "an entity that rides needs one in service at its station before it");
    }
    if (lead.state == Entity.IN_SETUP) {
      run.totals(entity).changeWaiting(0, 1);
    } else {
      entity.started = -present.elapsed();
    }
    run.entities.attach(entity, lead);
  }

  private void placeWrapUp(StationState at, Present present) {
    DurationStream wrapUp = at.streams.wrapUp[present.source()];
    if (wrapUp != null) {
      Entity task = run.entities.create(present.source(), 0, 0);
      task.enter(at, -present.elapsed());
      describe(task, present.details());
      seize(task, at, present);
      placeOnServer(task, Entity.WRAP_UP, remaining(wrapUp, task, present, 0));
    }
  }

  private void placeStarted(Entity entity, StationState at, Present present) {
    DurationStream service = at.classOf(entity).service();
    entity.started = -present.elapsed();
    if (present.stage() == Stage.IN_SERVICE) {
      seize(entity, at, present);
      double speed = run.starter.speed(entity, at);
      double speedSoFar =
          Double.isNaN(present.details().speed()) ? speed : present.details().speed();
      double left = service.remaining(entity, present.elapsed(), speedSoFar, speed, random);
      entity.work = present.elapsed() + left;
      placeOnServer(entity, Entity.IN_SERVICE, left);
    } else {
      double left = remaining(service, entity, present, 0);
      boolean restarts =
          at.rules.preemption() == Rules.Interruption.RESTART
              || at.rules.inHand() == Rules.Interruption.RESTART;
      entity.work = left + (restarts ? present.elapsed() : 0);
      run.totals(entity).changeWaiting(0, 1);
      run.service.enqueue(entity, at, true);
    }
  }

  /**
   * Draws an unknown target by rejection sampling, given that the entity has not arrived there. The
   * exit is always accepted; a station is if it is full, and otherwise with the chance that the
   * transport lasts this long. If every draw is rejected, the entity is overdue at the last.
   */
  private void placeDeparted(Entity entity, StationState from, Present present) {
    DurationStream transport = from.streams.transport[entity.source];
    double underWay = transport == null ? 0 : transport.survival(entity, present.elapsed());
    int pieces = from.streams.routes[entity.source].pieces();
    int target = present.target();
    boolean accepted = target != Present.ANYWHERE;
    for (int draw = 0; draw < MAX_ROUTE_DRAWS && !accepted; draw++) {
      entity.step = present.step();
      target = run.movement.nextTarget(entity, from, random.below(pieces));
      accepted =
          target == Routes.EXIT
              || random.uniform() < underWay
              || (!run.service.hasRoom(run.stations[target], entity)
                  && (transport != null || from.hasFreeServer()));
    }
    if (target == Routes.EXIT) {
      entity.state = Entity.GROUPED;
      run.remove(entity, false);
    } else if (transport == null && accepted) {
      assign(entity, from, present);
      run.starter.take(entity, from, 0);
      run.movement.forward(entity, from, target, Entity.OWN_SERVER);
    } else {
      entity.state = Entity.LEAVING;
      entity.target = target;
      run.movement.travel(entity, from, remaining(transport, entity, present, 0), 0);
    }
    entity.stageBegan = -present.elapsed();
  }

  private double remaining(
      @Nullable DurationStream durations, Entity entity, Present present, double ifNone) {
    return durations == null ? ifNone : durations.remaining(entity, present.elapsed(), random);
  }
}
