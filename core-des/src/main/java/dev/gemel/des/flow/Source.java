package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A class of entities.
 *
 * @param priority higher is served first
 * @param batch how many come at each arrival; null for one
 * @param plan the stations that each visits in turn, whatever their routes say; or none
 */
public record Source(
    String name,
    Arrivals arrivals,
    int priority,
    Routes to,
    @Nullable Distribution batch,
    List<Integer> plan) {
  public Source(String name, Arrivals arrivals, int priority, Routes to) {
    this(name, arrivals, priority, to, null, List.of());
  }

  Source withGaps(UnaryOperator<Distribution> change) {
    Arrivals changed = new Arrivals(change.apply(arrivals.gaps()), arrivals.rate());
    return new Source(name, changed, priority, to, batch, plan);
  }
}
