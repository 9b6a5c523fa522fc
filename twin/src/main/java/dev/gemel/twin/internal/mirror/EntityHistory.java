package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.List;
import java.util.Optional;

/**
 * What an entity carries from station to station.
 *
 * @param enteredAt when it entered the system, as far as is known
 * @param step its place in its source's plan, or {@link InitialState.Present#LAST_STEP}
 */
public record EntityHistory(int source, double enteredAt, int step) {
  /** The id that the pieces of an entity share: theirs are it, a '#' and a number. */
  public static String parentId(String entity) {
    int mark = entity.lastIndexOf('#');
    return mark > 0
            && mark < entity.length() - 1
            && entity.chars().skip(mark + 1L).allMatch(Character::isDigit)
        ? entity.substring(0, mark)
        : entity;
  }

  boolean endsHere() {
    return step == InitialState.Present.LAST_STEP;
  }

  /** At its next station. One that is off its plan takes it up where that station first is. */
  EntityHistory at(int station, List<Integer> plan) {
    int next =
        step + 1 < plan.size() && plan.get(step + 1) == station ? step + 1 : plan.indexOf(station);
    return new EntityHistory(source, enteredAt, Math.max(0, next));
  }

  Saved saveIn(Saved saved) {
    return saved.put("source", source).put("born", enteredAt).put("step", step);
  }

  /** Empty if its source is gone. */
  static Optional<EntityHistory> restore(Saved saved, Renumbering places) {
    int source = places.source(saved.integer("source"));
    if (source < 0) {
      return Optional.empty();
    }
    int lastStep = Math.max(0, places.model().sources().get(source).plan().size() - 1);
    return Optional.of(
        new EntityHistory(source, saved.number("born"), Math.min(saved.integer("step"), lastStep)));
  }
}
