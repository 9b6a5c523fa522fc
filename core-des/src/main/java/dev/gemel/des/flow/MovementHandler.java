package dev.gemel.des.flow;

import java.util.List;

/** The general path between stations: routing, splitting, transport and blocking. */
final class MovementHandler {
  private final RunState run;

  MovementHandler(RunState run) {
    this.run = run;
  }

  /** Creates the entities of a source's arrival, and schedules the next one. */
  void arrive(int index) {
    SourceState source = run.sources[index];
    run.events.addArrival(source.nextArrival(run.now), index);
    for (int left = source.batchSize(); left > 0; left--) {
      enter(index, ++run.lastId, source.attributes(List.of()));
    }
  }

  /** An entity comes from outside. */
  void enter(int index, long id, double[] attributes) {
    SourceState source = run.sources[index];
    Routes to = source.source.to();
    for (int piece = 0; piece < to.pieces(); piece++) {
      Entity entity = run.entities.create(index, id, run.now);
      run.begin(entity, attributes);
      int target = to.next(entity, piece, source.routing, run);
      if (target == Routes.EXIT) {
        run.entities.remove(entity);
      } else {
        source.entered(run.now);
        entity.piece = to.pieces() > 1 ? ++run.lastPiece : 0;
        joinOrLose(entity, run.stations[target]);
      }
    }
  }

  void joinOrLose(Entity entity, StationState at) {
    boolean full = run.entities.count() > FlowRun.MAX_ENTITIES;
    if (!full && run.service.hasRoom(at, entity)) {
      run.service.join(entity, at);
      return;
    }
    run.overflowed |= full;
    entity.enter(at, run.now);
    run.totals(entity).arrived();
    run.service.lose(entity);
  }

  void afterAbandoning(Entity entity, StationState at) {
    Routes to = at.rules.abandonTo();
    int target = to == null ? Routes.EXIT : to.next(entity, 0, at.streams.choices(), run);
    if (target == Routes.EXIT) {
      Orbit.leave(run, entity, at, false);
    } else {
      joinOrLose(entity, run.stations[target]);
    }
  }

  /** Sends on what a server has finished. The server is held until all of it has left. */
  void send(Entity lead, StationState at) {
    if (!lead.hasGroup() && pieces(lead, at) == 1) {
      if (isScrapped(at)) {
        run.service.vacate(at, lead);
        run.remove(lead, false);
      } else {
        forward(lead, at, nextTarget(lead, at, 0), Entity.OWN_SERVER);
      }
      return;
    }
    // A placeholder counts who shares the server. It starts at 1 to outlast this loop.
    Entity shared = run.entities.create(lead.source, 0, run.now);
    shared.state = Entity.LEAVING;
    shared.members = 1;
    shared.succeed(lead);
    for (Entity entity = lead, next; entity != null; entity = next) {
      next = run.entities.find(entity.nextInGroup);
      entity.nextInGroup = Entities.NONE;
      if ((entity != lead && at.kits != null) || isScrapped(at)) {
        run.remove(entity, false);
      } else {
        split(entity, at, shared);
      }
    }
    leaveShared(shared, at);
  }

  /** Draws whether a finished part is scrapped, and counts it if so. */
  private boolean isScrapped(StationState at) {
    Schedule scrap = at.station.machinery().scrap();
    boolean scrapped = scrap != null && at.streams.scrap().uniform() < scrap.at(run.now);
    at.scrapped += scrapped ? 1 : 0;
    return scrapped;
  }

  private static int pieces(Entity entity, StationState at) {
    return at.rules.split() * at.streams.routes[entity.source].pieces();
  }

  /** Forwards the entity's pieces, of which it is itself the last. */
  private void split(Entity entity, StationState at, Entity shared) {
    int pieces = pieces(entity, at);
    for (int i = 0; i < pieces; i++) {
      Entity piece = entity;
      if (i < pieces - 1) {
        if (run.entities.count() >= FlowRun.MAX_ENTITIES) {
          run.overflowed = true;
          continue;
        }
        piece = run.create(entity.source, entity.id, entity.created);
        piece.station = at.index;
        piece.succeed(entity);
      }
      piece.piece = pieces > 1 ? ++run.lastPiece : piece.piece;
      shared.members++;
      forward(piece, at, nextTarget(piece, at, i), shared.slot);
    }
  }

  /** Where an entity goes after this station. It advances the entity in its source's plan. */
  int nextTarget(Entity entity, StationState at, int piece) {
    int[] plan = run.sources[entity.source].plan;
    if (entity.step == InitialState.Present.LAST_STEP) {
      return Routes.EXIT;
    }
    if (plan.length == 0) {
      return at.streams.routes[entity.source].next(entity, piece, at.streams.routing, run);
    }
    return ++entity.step < plan.length ? plan[entity.step] : Routes.EXIT;
  }

  /** Moves a finished entity on, or blocks it on the server that it holds. */
  void forward(Entity entity, StationState at, int target, int heldServer) {
    entity.state = Entity.LEAVING;
    entity.target = target;
    entity.heldServer = heldServer;
    entity.stageBegan = run.now;
    if (target == Routes.EXIT) {
      leaveServer(entity, at);
      Orbit.leave(run, entity, at, true);
    } else if (at.streams.transport[entity.source] != null) {
      if (at.conveyor == null || at.conveyor.hasPlace()) {
        startTransport(entity, at);
      } else {
        at.conveyor.boarding.add(entity);
      }
    } else if (target == at.index || run.service.hasRoom(run.stations[target], entity)) {
      // Rework never blocks: the entity takes the place of the one that takes its server.
      leaveServer(entity, at);
      run.service.join(entity, run.stations[target]);
    } else {
      run.stations[target].blocked.add(entity);
    }
  }

  private void startTransport(Entity entity, StationState at) {
    leaveServer(entity, at);
    DurationStream transport = at.streams.transport[entity.source];
    double duration = transport == null ? 0 : transport.next(entity, run.now);
    travel(entity, at, duration, duration);
  }

  /** Schedules the end of a transport that takes {@code duration} in all. */
  void travel(Entity entity, StationState from, double left, double duration) {
    entity.heldServer = Entities.NONE;
    run.stations[entity.target].inbound++;
    double due =
        from.conveyor == null ? run.now + left : from.conveyor.load(run.now + left, duration);
    run.events.add(due, FlowEventQueue.REACH, entity.slot);
  }

  /** An entity has come to the end of its transport. */
  void reach(Entity entity) {
    StationState at = run.stations[entity.target];
    at.inbound--;
    at.blocked.add(entity);
    admitBlocked(at);
  }

  void admitBlocked(StationState at) {
    while (at.blocked.size() > 0 && run.service.hasRoom(at, at.blocked.first())) {
      Entity entity = at.blocked.removeFirst();
      StationState upstream = run.stations[entity.station];
      Conveyor conveyor = entity.heldServer == Entities.NONE ? upstream.conveyor : null;
      leaveServer(entity, upstream);
      run.service.join(entity, at);
      if (conveyor != null) {
        conveyor.unload();
        if (conveyor.boarding.size() > 0 && conveyor.hasPlace()) {
          startTransport(conveyor.boarding.removeFirst(), upstream);
        }
      }
      run.service.dispatch(upstream);
    }
  }

  private void leaveServer(Entity entity, StationState at) {
    if (entity.heldServer == Entity.OWN_SERVER) {
      run.service.vacate(at, entity);
    } else if (entity.heldServer != Entities.NONE) {
      leaveShared(run.entities.get(entity.heldServer), at);
    }
  }

  private void leaveShared(Entity shared, StationState at) {
    if (--shared.members == 0) {
      run.service.vacate(at, shared);
      run.entities.remove(shared);
    }
  }
}
