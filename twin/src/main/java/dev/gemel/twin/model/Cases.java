package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.Covariates;
import dev.gemel.inference.internal.pattern.Slots;
import java.util.Map;
import java.util.NavigableMap;

/**
 * A value for each case of a covariate. A case of a quantity holds from its key until the next.
 *
 * @param otherwise for a value that is unknown or has no case
 */
@Internal
public record Cases<T>(Covariate covariate, NavigableMap<Double, T> cases, T otherwise) {
  public T of(Covariates entity, double time, Slots slots) {
    double value = covariate.of(entity, time, slots);
    Map.Entry<Double, T> found = Double.isNaN(value) ? null : cases.floorEntry(value);
    return switch (covariate.kind()) {
      case NUMBER, QUEUE, VISITS -> found == null ? otherwise : found.getValue();
      case TIME_OF_DAY -> (found == null ? cases.lastEntry() : found).getValue();
      case CATEGORY, WEEKDAY, TEAM, CLASS -> cases.getOrDefault(value, otherwise);
    };
  }
}
