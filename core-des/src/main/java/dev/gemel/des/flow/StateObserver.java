package dev.gemel.des.flow;

import dev.gemel.des.flow.InitialState.Present;
import dev.gemel.des.flow.InitialState.Stage;
import dev.gemel.des.internal.entity.EntityDetails;
import java.util.BitSet;
import java.util.Comparator;

/**
 * Reads the observable state of a run: who is where and since when, but not what is left of any
 * duration. Interrupted work counts as not yet begun.
 */
final class StateObserver {
  private static final Comparator<Present> LONGEST_FIRST =
      (a, b) -> Double.compare(b.elapsed(), a.elapsed());

  private final RunState run;
  private final InitialState state = new InitialState();

  /** The slots of the entities that follow a lead on its server. */
  private final BitSet followers = new BitSet(0);

  StateObserver(RunState run) {
    this.run = run;
  }

  /** Entities on servers come first, then the queues, then those that need a place in them. */
  InitialState observe() {
    Entity[] entities = run.entities.all();
    for (Entity entity : entities) {
      if (entity.isOnServer()) {
        addTask(entity);
      }
    }
    int served = state.present.size();
    for (Entity entity : entities) {
      if (entity.state == Entity.WAITING && entity.hasStarted()) {
        add(Stage.INTERRUPTED, entity, run.now);
      } else if (entity.state == Entity.WAITING
          || (entity.state == Entity.GROUPED && !followers.get(entity.slot))) {
        add(Stage.WAITING, entity, entity.arrived);
      }
    }
    sortFrom(served);
    int visiting = state.present.size();
    for (Entity entity : entities) {
      // The placeholder of a shared server has no id.
      if (entity.state == Entity.LEAVING && entity.id > 0) {
        add(Stage.DEPARTED, entity, entity.stageBegan);
      }
    }
    sortFrom(visiting);
    for (int source = 0; source < run.sources.length; source++) {
      state.sinceArrival(source, run.now - run.sources[source].lastArrival);
    }
    for (StationState at : run.stations) {
      if (at.fleet != null) {
        at.fleet.addTo(state, at.index, run.now);
      }
    }
    return state;
  }

  private void addTask(Entity task) {
    switch (task.state) {
      case Entity.IN_SERVICE -> add(Stage.IN_SERVICE, task, task.started);
      case Entity.IN_SETUP -> add(Stage.SETUP, task, task.stageBegan);
      default -> add(Stage.WRAP_UP, task, task.arrived);
    }
    for (Entity member = task; member.hasGroup(); ) {
      member = run.entities.get(member.nextInGroup);
      followers.set(member.slot);
      add(Stage.RIDING, member, task.state == Entity.IN_SERVICE ? task.started : member.arrived);
    }
  }

  private void sortFrom(int first) {
    if (state.present.size() > first + 1) {
      state.present.subList(first, state.present.size()).sort(LONGEST_FIRST);
    }
  }

  private void add(Stage stage, Entity it, double since) {
    double elapsed = Math.max(0, run.now - since);
    double age = run.now - it.created;
    int target = stage == Stage.DEPARTED ? it.target : Present.ANYWHERE;
    state.add(
        new Present(
            stage, it.station, it.source, elapsed, it.id, age, it.step, target, details(it)));
  }

  private EntityDetails details(Entity it) {
    boolean inTeam = it.isOnServer() && run.stations[it.station].station.hasTeams();
    if (!run.readsEntities && !inTeam) {
      return EntityDetails.NONE;
    }
    return new EntityDetails(
        it.attributeList(),
        VisitHistory.toMap(it.history),
        it.queueMet,
        inTeam ? it.team : -1,
        inTeam ? it.server : -1,
        Double.NaN);
  }
}
