package dev.gemel.des.flow;

/** What happens to entities between stations: routing, splitting, transport and blocking. */
final class MovementHandler {
  private final RunState floor;
  private final Entities entities;

  MovementHandler(RunState floor) {
    this.floor = floor;
    entities = floor.entities;
  }

  /** A source's next entities come. */
  void arrive(int index) {
    SourceState source = floor.sources[index];
    floor.agenda.addArrival(source.nextArrival(floor.now), index);
    for (int left = source.batch(); left > 0; left--) {
      Routes to = source.source.to();
      long id = ++floor.lastId;
      for (int piece = 0; piece < to.pieces(); piece++) {
        int target = to.next(piece, source.routing, floor.stations);
        if (target != Routes.EXIT) {
          int entity = floor.create(index, id, floor.now);
          entities.get(entity).piece = to.pieces() > 1 ? ++floor.lastPiece : 0;
          joinOrLose(entity, floor.stations[target]);
        }
      }
    }
  }

  void joinOrLose(int entity, StationState at) {
    boolean full = entities.count() > FlowRun.MAX_ENTITIES;
    if (!full && floor.serving.hasRoom(at, entity)) {
      floor.serving.join(entity, at);
      return;
    }
    floor.overflowed |= full;
    floor.serving.enter(entity, at, floor.now);
    floor.ledger(entity).arrived();
    floor.serving.lose(entity);
  }

  void afterAbandoning(int entity, StationState at) {
    Routes to = at.rules.abandonTo();
    int target = to == null ? Routes.EXIT : to.next(0, at.draws.chances(), floor.stations);
    if (target == Routes.EXIT) {
      floor.dismiss(entities.get(entity), false);
    } else {
      joinOrLose(entity, floor.stations[target]);
    }
  }

  /** Sends on what a server has finished. The server is held until all of it has left. */
  void send(int lead, StationState at) {
    int source = entities.get(lead).source;
    if (entities.get(lead).mate == Entities.NONE && pieces(at, source) == 1) {
      forward(lead, at, target(entities.get(lead), at, 0), Entity.OWN);
      return;
    }
    int seat = entities.create(source, 0, floor.now).slot;
    entities.get(seat).state = Entity.LEAVING;
    entities.get(seat).step = 1;
    for (int entity = lead, next; entity != Entities.NONE; entity = next) {
      next = entities.get(entity).mate;
      entities.get(entity).mate = Entities.NONE;
      if (entity != lead && at.kits != null) {
        floor.dismiss(entities.get(entity), false);
      } else {
        split(entity, at, seat);
      }
    }
    unseat(seat, at, source);
  }

  private int pieces(StationState at, int source) {
    return at.rules.split() * at.draws.routes[source].pieces();
  }

  /** The entity itself is the last piece. */
  private void split(int entity, StationState at, int seat) {
    int pieces = pieces(at, entities.get(entity).source);
    for (int i = 0; i < pieces; i++) {
      int piece = entity;
      if (i < pieces - 1) {
        if (entities.count() >= FlowRun.MAX_ENTITIES) {
          floor.overflowed = true;
          continue;
        }
        piece =
            floor.create(
                entities.get(entity).source, entities.get(entity).id, entities.get(entity).born);
        entities.get(piece).station = at.index;
        entities.get(piece).step = entities.get(entity).step;
      }
      entities.get(piece).piece = pieces > 1 ? ++floor.lastPiece : entities.get(piece).piece;
      entities.get(seat).step++;
      forward(piece, at, target(entities.get(piece), at, i), seat);
    }
  }

  /** Where an entity that is done at a station goes. This moves it on in its plan. */
  int target(Entity entity, StationState at, int piece) {
    int[] plan = floor.sources[entity.source].plan;
    if (entity.step == InitialState.Present.LAST_STEP) {
      return Routes.EXIT;
    }
    if (plan.length == 0) {
      return at.draws.routes[entity.source].next(piece, at.draws.routing, floor.stations);
    }
    return ++entity.step < plan.length ? plan[entity.step] : Routes.EXIT;
  }

  void forward(int entity, StationState at, int target, int seat) {
    entities.get(entity).state = Entity.LEAVING;
    entities.get(entity).target = target;
    entities.get(entity).seat = seat;
    entities.get(entity).begun = floor.now;
    if (target == Routes.EXIT) {
      leaveServer(entity, at);
      floor.dismiss(entities.get(entity), true);
    } else if (StationStreams.of(at.draws.transport, entities.get(entity).source) != null) {
      if (at.conveyor == null || at.conveyor.hasPlace()) {
        setOut(entity, at);
      } else {
        at.conveyor.boarding.add(entity);
      }
    } else if (target == at.index || floor.serving.hasRoom(floor.stations[target], entity)) {
      // Rework never blocks: the entity takes the place of the one that takes its server.
      leaveServer(entity, at);
      floor.serving.join(entity, floor.stations[target]);
    } else {
      floor.stations[target].blocked.add(entity);
    }
  }

  private void setOut(int entity, StationState at) {
    leaveServer(entity, at);
    DurationStream transport = StationStreams.of(at.draws.transport, entities.get(entity).source);
    double ride = transport == null ? 0 : transport.next(floor.now);
    travel(entity, at, ride, ride);
  }

  /** Puts an entity on its way, with so much left of a ride. */
  void travel(int entity, StationState from, double left, double ride) {
    entities.get(entity).seat = Entities.NONE;
    floor.stations[entities.get(entity).target].inbound++;
    floor.agenda.add(
        from.conveyor == null ? floor.now + left : from.conveyor.load(floor.now + left, ride),
        FlowEventQueue.REACH,
        entity);
  }

  /** An entity has come to the end of its transport. */
  void reach(int entity) {
    StationState at = floor.stations[entities.get(entity).target];
    at.inbound--;
    at.blocked.add(entity);
    admitBlocked(at);
  }

  void admitBlocked(StationState at) {
    while (at.blocked.size() > 0 && floor.serving.hasRoom(at, at.blocked.first())) {
      int entity = at.blocked.removeFirst();
      StationState upstream = floor.at(entity);
      Conveyor conveyor = entities.get(entity).seat == Entities.NONE ? upstream.conveyor : null;
      leaveServer(entity, upstream);
      floor.serving.join(entity, at);
      if (conveyor != null) {
        conveyor.unload();
        if (conveyor.boarding.size() > 0 && conveyor.hasPlace()) {
          setOut(conveyor.boarding.removeFirst(), upstream);
        }
      }
      floor.serving.fill(upstream);
    }
  }

  private void leaveServer(int entity, StationState at) {
    int seat = entities.get(entity).seat;
    if (seat == Entity.OWN) {
      floor.serving.vacate(at, entities.get(entity).source);
    } else if (seat != Entities.NONE) {
      unseat(seat, at, entities.get(seat).source);
    }
  }

  /** A seat counts its entities in its step. */
  private void unseat(int seat, StationState at, int source) {
    if (--entities.get(seat).step == 0) {
      entities.remove(entities.get(seat));
      floor.serving.vacate(at, source);
    }
  }
}
