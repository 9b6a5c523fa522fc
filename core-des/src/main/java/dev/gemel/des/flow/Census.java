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
final class Census {
  private static final Comparator<Present> LONGEST_FIRST =
      (a, b) -> Double.compare(b.elapsed(), a.elapsed());

  private final Floor floor;
  private final Entities entities;
  private final InitialState state = new InitialState();

  private @Nullable BitSet riders;

  private Census(Floor floor) {
    this.floor = floor;
    entities = floor.entities;
  }

  static InitialState of(Floor floor) {
    return new Census(floor).take();
  }

  /** Those on servers come first, then the queues, then those who need a place in them. */
  private InitialState take() {
    for (int entity = 0; entity < entities.slots(); entity++) {
      if (entities.isOnServer(entity)) {
        addTask(entity);
      }
    }
    int served = state.present.size();
    boolean leaving = false;
    for (int entity = 0; entity < entities.slots(); entity++) {
      leaving |= entities.state[entity] == Entities.LEAVING;
      if (entities.state[entity] == Entities.WAITING && !Double.isNaN(entities.started[entity])) {
        add(Stage.INTERRUPTED, entity, floor.now);
      } else if (entities.state[entity] == Entities.WAITING
          || (entities.state[entity] == Entities.HELD && (riders == null || !riders.get(entity)))) {
        add(Stage.WAITING, entity, entities.arrived[entity]);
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
    boolean serving = entities.state[task] == Entities.IN_SERVICE;
    if (entities.state[task] == Entities.WRAP_UP) {
      add(Stage.WRAP_UP, task, entities.arrived[task]);
    } else {
      add(
          serving ? Stage.IN_SERVICE : Stage.SETUP,
          task,
          serving ? entities.started[task] : entities.begun[task]);
    }
    for (int mate = entities.mate[task]; mate != Entities.NONE; mate = entities.mate[mate]) {
      riders = riders == null ? new BitSet() : riders;
      riders.set(mate);
      add(Stage.RIDING, mate, serving ? entities.started[task] : entities.arrived[mate]);
    }
  }

  /** A seat has no id. */
  private void addLeaving() {
    int staying = state.present.size();
    for (int entity = 0; entity < entities.slots(); entity++) {
      if (entities.state[entity] == Entities.LEAVING && entities.id[entity] > 0) {
        add(Stage.DEPARTED, entity, entities.begun[entity]);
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
            entities.station[entity],
            entities.source[entity],
            Math.max(0, floor.now - since),
            entities.id[entity],
            floor.now - entities.born[entity],
            entities.step[entity],
            stage == Stage.DEPARTED ? entities.target[entity] : Present.ANYWHERE));
  }
}
