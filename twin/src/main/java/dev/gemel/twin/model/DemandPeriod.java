package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.util.List;

/**
 * A period, in seconds since the epoch, in which a source's arrivals are known to differ.
 *
 * @param factor multiplies their rate
 * @param rate per second, in place of theirs; NaN if there is none
 */
@Internal
public record DemandPeriod(double from, double until, double factor, double rate) {
  public boolean holds(double time) {
    return from <= time && time < until;
  }

  /** The product of the factors that hold at a time. */
  public static double factor(List<DemandPeriod> periods, double time) {
    double factor = 1;
    for (DemandPeriod period : periods) {
      factor *= period.holds(time) ? period.factor : 1;
    }
    return factor;
  }
}
