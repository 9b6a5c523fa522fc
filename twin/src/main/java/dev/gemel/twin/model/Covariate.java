package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.List;

/**
 * Something that a duration or a route depends on.
 *
 * @param index of an attribute, or of the station whose visits count
 * @param levels the names of the teams or classes
 */
@Internal
public record Covariate(String name, Kind kind, int index, List<String> levels) {
  public static final Covariate TIME_OF_DAY =
      new Covariate("time_of_day", Kind.TIME_OF_DAY, -1, List.of());

  /** Where its value comes from. */
  public enum Kind {
    NUMBER,
    CATEGORY,
    /** The share of the day that has passed on the wall clock. */
    TIME_OF_DAY,
    /** From 0 for Monday. */
    WEEKDAY,
    QUEUE,
    VISITS,
    TEAM,
    CLASS
  }

  public boolean isAttribute() {
    return kind == Kind.NUMBER || kind == Kind.CATEGORY;
  }

  /** Its value for an entity at a time, in seconds since the epoch; NaN if it is not known. */
  public double of(Covariates entity, double time, Slots slots) {
    return switch (kind) {
      case NUMBER, CATEGORY -> entity.attribute(index);
      case TIME_OF_DAY -> slots.shareOfDay(time);
      case WEEKDAY -> Slots.weekday(Slots.day(slots.slot(time)));
      case QUEUE -> entity.queueMet();
      case VISITS -> entity.visits(index);
      case TEAM -> level(entity.team());
      case CLASS -> level(entity.source());
    };
  }

  private double level(int place) {
    return place >= 0 && place < levels.size() ? Attribute.code(levels.get(place)) : Double.NaN;
  }
}
