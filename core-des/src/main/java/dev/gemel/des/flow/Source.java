package dev.gemel.des.flow;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.internal.Internal;
import dev.gemel.des.internal.entity.AttributeSampler;
import dev.gemel.des.internal.entity.DefectiveDuration;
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
    List<Integer> plan,
    @Internal @Nullable AttributeSampler attributes,
    @Internal @Nullable DefectiveDuration attendance,
    @Internal boolean unlimited) {
  /**
   * {@code attendance} is how late an entity with an appointment comes, if it does. An {@code
   * unlimited} source has an entity whenever its one station can take it.
   */
  @Internal
  public Source {}

  public Source(
      String name,
      Arrivals arrivals,
      int priority,
      Routes to,
      @Nullable Distribution batch,
      List<Integer> plan) {
    this(name, arrivals, priority, to, batch, plan, null, null, false);
  }

  public Source(String name, Arrivals arrivals, int priority, Routes to) {
    this(name, arrivals, priority, to, null, List.of());
  }

  Source withGaps(UnaryOperator<Distribution> change) {
    return with(new Arrivals(change.apply(arrivals.gaps()), arrivals.rate()));
  }

  @Internal
  public Source with(Arrivals other) {
    return new Source(name, other, priority, to, batch, plan, attributes, attendance, unlimited);
  }
}
