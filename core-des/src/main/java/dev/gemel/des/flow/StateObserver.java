package dev.gemel.des.flow;

import dev.gemel.des.flow.InitialState.Present;
import dev.gemel.des.flow.InitialState.Stage;
import java.util.BitSet;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/**
 * Reads what an onlooker could know of a run: who is where and since when, but not what is left of
 * any duration. Interrupted work counts as not yet begun.
 */
final class StateObserver {
  private static final Comparator<Present> LONGEST_FIRST =
      (a, b) -> Double.compare(b.elapsed(), a.elapsed());

  private final RunState floor;
  private final Entities entities;
  private final InitialState state = new InitialState();

  private @Nullable BitSet riders;

  private StateObserver(RunState floor) {
    this.floor = floor;
    entities = floor.entities;
  }

  static InitialState of(RunState floor) {
    return new StateObserver(floor).take();
  }

  /** Those on servers come first, then the queues, then those who need a place in them. */
  private InitialState take() {
    for (int entity = 0; entity < entities.slots(); entity++) {
      if (entities.get(entity).isOnServer()) {
        addTask(entity);
      }
    }
    int served = state.present.size();
    boolean leaving = false;
    for (int entity = 0; entity < entities.slots(); entity++) {
      leaving |= entities.get(entity).state == Entity.LEAVING;
      if (entities.get(entity).state == Entity.WAITING
          && !Double.isNaN(entities.get(entity).started)) {
        add(Stage.INTERRUPTED, entity, floor.now);
      } else if (entities.get(entity).state == Entity.WAITING
          || (entities.get(entity).state == Entity.HELD
              && (riders == null || !riders.get(entity)))) {
        add(Stage.WAITING, entity, entities.get(entity).arrived);
      }
    }
    sortFrom(served);
    if (leaving) {
      addLeaving();
    }
    for (int source = 0; source < floor.sources.length; source++) {
      state.sinceArrival(source, floor.now - floor.sources[source].last);
    }
    for (StationState at : floor.stations) {
      if (at.spells != null) {
        at.spells.addTo(state, at.index, floor.now);
      }
    }
    return state;
  }

  private void addTask(int task) {
    boolean serving = entities.get(task).state == Entity.IN_SERVICE;
    if (entities.get(task).state == Entity.WRAP_UP) {
      add(Stage.WRAP_UP, task, entities.get(task).arrived);
    } else {
      add(
          serving ? Stage.IN_SERVICE : Stage.SETUP,
          task,
          serving ? entities.get(task).started : entities.get(task).begun);
    }
    for (int mate = entities.get(task).mate;
        mate != Entities.NONE;
        mate = entities.get(mate).mate) {
      riders = riders == null ? new BitSet() : riders;
      riders.set(mate);
      add(Stage.RIDING, mate, serving ? entities.get(task).started : entities.get(mate).arrived);
    }
  }

  /** A seat has no id. */
  private void addLeaving() {
    int staying = state.present.size();
    for (int entity = 0; entity < entities.slots(); entity++) {
      if (entities.get(entity).state == Entity.LEAVING && entities.get(entity).id > 0) {
        add(Stage.DEPARTED, entity, entities.get(entity).begun);
      }
    }
    sortFrom(staying);
  }

  private void sortFrom(int first) {
    if (state.present.size() > first + 1) {
      state.present.subList(first, state.present.size()).sort(LONGEST_FIRST);
    }
  }

  private void add(Stage stage, int entity, double since) {
    state.add(
        new Present(
            stage,
            entities.get(entity).station,
            entities.get(entity).source,
            Math.max(0, floor.now - since),
            entities.get(entity).id,
            floor.now - entities.get(entity).born,
            entities.get(entity).step,
            stage == Stage.DEPARTED ? entities.get(entity).target : Present.ANYWHERE));
  }
}
