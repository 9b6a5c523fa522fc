package dev.gemel.des.flow;

import dev.gemel.des.random.RandomStream;

/**
 * The breakdowns of one station during a run. Servers have no identity: a failure strikes any that
 * is up, which is exact when work goes to a free server at random.
 */
final class Failures {
  private final Breakdowns breakdowns;
  private final StationState at;
  private final Entities entities;
  private final Agenda agenda;
  private final RandomStream random;
  private int down;

  Failures(
      Breakdowns breakdowns,
      StationState at,
      Entities entities,
      Agenda agenda,
      RandomStream random) {
    this.breakdowns = breakdowns;
    this.at = at;
    this.entities = entities;
    this.agenda = agenda;
    this.random = random;
  }

  Failures copy(StationState atCopy, Entities entitiesCopy, Agenda agendaCopy) {
    Failures copy = new Failures(breakdowns, atCopy, entitiesCopy, agendaCopy, random.copy());
    copy.down = down;
    return copy;
  }

  /** Starts the servers' clocks. Those that are down hold work only if no other server can. */
  void begin(InitialState initial) {
    for (InitialState.Down server : initial.down) {
      if (server.station() == at.index && down < at.servers()) {
        double repaired = breakdowns.repair().sampleRemaining(server.elapsed(), random);
        stop(at.hasFreeServer() ? Entities.NONE : inService(0), 0, repaired);
      }
    }
    for (int server = down; server < at.servers(); server++) {
      agenda.add(breakdowns.up().sample(random), Agenda.FAIL, at.index);
    }
  }

  void fail(double now) {
    int struck = (int) (random.uniform() * (at.servers() - down));
    stop(inService(struck), now, now + breakdowns.repair().sample(random));
  }

  /** Ends a repair of an idle server. */
  void repair(double now) {
    at.release(now);
    restart(now);
  }

  /** Ends a repair of the server that holds this entity. */
  void resume(int entity, double now) {
    entities.state[entity] = Entities.IN_SERVICE;
    entities.work[entity] += now;
    agenda.setTimer(entities.work[entity], Agenda.END, entity);
    at.ledgers[entities.source[entity]].changeBusy(now, 1);
    restart(now);
  }

  private void restart(double now) {
    down--;
    agenda.add(now + breakdowns.up().sample(random), Agenda.FAIL, at.index);
  }

  private void stop(int entity, double now, double repaired) {
    down++;
    if (entity == Entities.NONE) {
      at.commandeer(now);
      agenda.add(repaired, Agenda.REPAIR, at.index);
      return;
    }
    agenda.cancelTimer(entity);
    entities.state[entity] = Entities.PAUSED;
    entities.work[entity] -= now;
    at.ledgers[entities.source[entity]].changeBusy(now, -1);
    agenda.add(repaired, Agenda.RESUME, entity);
  }

  /** The entity in service here with this number among them, if there are that many. */
  private int inService(int number) {
    int skip = number;
    for (int entity = 0; entity < entities.slots(); entity++) {
      if (entities.state[entity] == Entities.IN_SERVICE
          && entities.station[entity] == at.index
          && skip-- == 0) {
        return entity;
      }
    }
    return Entities.NONE;
  }
}
