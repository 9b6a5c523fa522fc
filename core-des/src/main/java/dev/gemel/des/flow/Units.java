package dev.gemel.des.flow;

import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.Covariates;

/**
 * How many servers one entity holds, and whether later ones may pass one that does not fit.
 *
 * @param attribute the index of the attribute that gives their number, or -1
 * @param fixed their number otherwise, and where the attribute is unknown
 * @param lengthAttribute for backfilling, the index of the attribute that states a service's
 *     length; if -1 or unknown, the station's own distribution estimates it
 * @param lengthUnit the seconds in one unit of that attribute
 */
@Internal
public record Units(
    int attribute, int fixed, boolean backfill, int lengthAttribute, double lengthUnit) {
  /** An attribute is rounded up, and is at least 1. */
  public int of(Covariates entity) {
    double stated = attribute < 0 ? Double.NaN : entity.attribute(attribute);
    return Double.isNaN(stated)
        ? fixed
        : (int) Math.max(1, Math.min(Station.UNLIMITED >> 11, Math.ceil(stated)));
  }
}
