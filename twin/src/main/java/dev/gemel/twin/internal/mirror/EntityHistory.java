package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.List;
import java.util.Optional;

/**
 * What an entity carries from station to station.
 *
 * @param enteredAt when it entered the system, as far as is known
 * @param step its index in its source's plan, or {@link InitialState.Present#LAST_STEP}
 */
public record EntityHistory(int source, @Stored("born") double enteredAt, int step) {
  /** The id that the pieces of a split entity share: 17 for 17#2. */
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

  /**
   * At its next station. An entity that is off its plan rejoins it at that station's first step.
   */
  EntityHistory at(int station, List<Integer> plan) {
    int next =
        step + 1 < plan.size() && plan.get(step + 1) == station ? step + 1 : plan.indexOf(station);
    return withStep(Math.max(0, next));
  }

  EntityHistory withStep(int other) {
    return new EntityHistory(source, enteredAt, other);
  }

  /** Empty if its source is gone. */
  Optional<EntityHistory> renumbered(Renumbering renumbering) {
    int current = renumbering.source(source);
    if (current < 0) {
      return Optional.empty();
    }
    int lastStep = Math.max(0, renumbering.model().sources().get(current).plan().size() - 1);
    return Optional.of(new EntityHistory(current, enteredAt, Math.min(step, lastStep)));
  }
}
