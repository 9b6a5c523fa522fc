package dev.gemel.twin.internal.mirror;

import dev.gemel.des.flow.InitialState;
import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What an entity carries from station to station.
 *
 * @param enteredAt when it entered the system, as far as is known
 * @param step its index in its source's plan, or {@link InitialState.Present#LAST_STEP}
 * @param traits null if nothing depends on them
 * @param assignment its servers at its present station, where that matters
 */
public record EntityHistory(
    int source,
    @Stored("born") double enteredAt,
    int step,
    @Nullable Traits traits,
    @Nullable Assignment assignment)
    implements Covariates {
  /** Stands in for the entity of a duration that belongs to a server. */
  static final EntityHistory NOBODY = new EntityHistory(0, 0, 0);

  public EntityHistory(int source, double enteredAt, int step) {
    this(source, enteredAt, step, null, null);
  }

  public Traits known() {
    return traits == null ? Traits.NONE : traits;
  }

  @Override
  public double attribute(int index) {
    return known().attribute(index);
  }

  @Override
  public int queueMet() {
    return known().queueMet();
  }

  @Override
  public int visits(int station) {
    return known().visits().getOrDefault(station, 0);
  }

  @Override
  public int team() {
    return assignment == null ? -1 : assignment.team();
  }

  /** How fast its service goes, or went. */
  public double speed() {
    return assignment == null ? 1 : assignment.speed();
  }

  int units() {
    return assignment == null ? 1 : assignment.units();
  }

  EntityHistory with(Traits others) {
    return new EntityHistory(source, enteredAt, step, others, assignment);
  }

  EntityHistory with(Assignment other) {
    return new EntityHistory(source, enteredAt, step, traits, other);
  }

  /** In another class or at another step, and on no server. */
  EntityHistory as(int otherSource, int otherStep) {
    return new EntityHistory(otherSource, enteredAt, otherStep, traits, null);
  }

  EntityHistory reentering(int otherSource, double now) {
    return new EntityHistory(otherSource, now, otherSource == source ? step : 0, traits, null);
  }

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
    return as(source, Math.max(0, next));
  }

  EntityHistory withStep(int other) {
    return new EntityHistory(source, enteredAt, other, traits, assignment);
  }

  /** Empty if its source is gone. */
  Optional<EntityHistory> renumbered(Renumbering renumbering) {
    int current = renumbering.source(source);
    if (current < 0) {
      return Optional.empty();
    }
    int lastStep = Math.max(0, renumbering.model().sources().get(current).plan().size() - 1);
    return Optional.of(
        new EntityHistory(
            current,
            enteredAt,
            Math.min(step, lastStep),
            traits == null ? null : traits.renumbered(renumbering),
            assignment));
  }
}
