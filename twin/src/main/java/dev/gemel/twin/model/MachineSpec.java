package dev.gemel.twin.model;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a model says of a station's servers as machines.
 *
 * @param runningClock whether they age and wear only while they run
 * @param plannedStops not null if those are learned
 * @param idealCycle in seconds, by class
 * @param signals by name: the value at which a what-if holds each, or NaN
 * @param speedSignals those on which the service depends
 * @param hazardSignals those on which the hazard of failure depends
 * @param maintained the servers that a what-if stops and makes new
 */
@Internal
public record MachineSpec(
    boolean runningClock,
    @Nullable WearSpec wear,
    @Nullable ScrapSpec scrap,
    @Nullable ShortStopSpec shortStops,
    @Nullable Learned plannedStops,
    ByClass<Double> idealCycle,
    Map<String, Double> signals,
    List<String> speedSignals,
    List<String> hazardSignals,
    Set<String> maintained) {

  public static final MachineSpec NONE =
      new MachineSpec(
          false,
          null,
          null,
          null,
          null,
          new ByClass<>(null, Map.of()),
          Map.of(),
          List.of(),
          List.of(),
          Set.of());

  /** Whether a reading of this sensor is a process value here. */
  public boolean hasSignal(String name) {
    return signals.containsKey(name) || (wear != null && wear.signal().equals(name));
  }

  /** Whether any input depends on a signal. */
  public boolean uses(String signal) {
    return speedSignals.contains(signal)
        || hazardSignals.contains(signal)
        || (scrap != null && scrap.signals().contains(signal))
        || (wear != null && wear.signal().equals(signal));
  }
}
