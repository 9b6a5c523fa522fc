package dev.gemel.twin.model;

import dev.gemel.des.internal.Internal;
import java.time.LocalTime;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A class of entities.
 *
 * @param arrivals the gaps between them, or between their batches
 * @param priority higher goes first
 * @param batch how many come at once, given or learned; null for one
 * @param plan the stations that each visits in turn, or none
 */
public record SourceSpec(
    String name,
    Timing arrivals,
    int priority,
    Routing to,
    @Nullable Timing batch,
    List<Integer> plan,
    @Internal GivenAttributes attributes,
    @Internal List<DemandPeriod> demand,
    @Internal @Nullable FollowUp appointments,
    @Internal boolean unlimited) {
  /** The arrivals of a source whose entities all come by order. */
  @Internal
  public static final Timing NO_ARRIVALS =
      new Timing.Rates(Calendar.daily(new TreeMap<>(Map.of(LocalTime.MIDNIGHT, 0.0))));

  @Internal
  public SourceSpec {}

  public SourceSpec(
      String name,
      Timing arrivals,
      int priority,
      Routing to,
      @Nullable Timing batch,
      List<Integer> plan) {
    this(name, arrivals, priority, to, batch, plan, GivenAttributes.NONE, List.of(), null, false);
  }

  SourceSpec withoutArrivals() {
    return new SourceSpec(
        name, NO_ARRIVALS, priority, to, null, plan, attributes, List.of(), appointments, false);
  }

  public SourceSpec(String name, Timing arrivals, int priority, Routing to) {
    this(name, arrivals, priority, to, null, List.of());
  }
}
