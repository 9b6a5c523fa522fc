package dev.gemel.twin.model;

import static java.util.Objects.requireNonNull;

import dev.gemel.des.flow.ByClass;
import dev.gemel.des.flow.Phase;
import dev.gemel.des.flow.Rules;
import dev.gemel.des.flow.Station;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Servers that share a queue.
 *
 * @param timings the phases that it has, the service among them
 * @param byClass whether learned inputs may differ by class
 */
public record StationSpec(
    String name,
    Servers servers,
    Map<Phase, ByClass<Timing>> timings,
    ByClass<Routing> to,
    Rules rules,
    @Nullable Balking balking,
    boolean byClass) {
  /** A station with the usual rules. Without patience nobody abandons it. */
  public StationSpec(
      String name, Servers servers, Timing service, @Nullable Timing patience, Routing to) {
    this(
        name,
        servers,
        patience == null
            ? Map.of(Phase.SERVICE, ByClass.all(service))
            : new EnumMap<>(
                Map.of(Phase.SERVICE, ByClass.all(service), Phase.PATIENCE, ByClass.all(patience))),
        ByClass.all(to),
        Rules.USUAL,
        null,
        true);
  }

  public StationSpec with(Phase phase, Timing forAll) {
    Map<Phase, ByClass<Timing>> all = new EnumMap<>(timings);
    all.put(phase, ByClass.all(forAll));
    return new StationSpec(name, servers, all, to, rules, balking, byClass);
  }

  public StationSpec with(Rules.Builder other) {
    return new StationSpec(name, servers, timings, to, other.build(), balking, byClass);
  }

  /** Null if the class has no such phase here. */
  public @Nullable Timing timing(Phase phase, int source) {
    ByClass<Timing> all = timings.get(phase);
    return all == null ? null : all.of(source);
  }

  public boolean isUnlimited() {
    return servers.equals(new Servers.Fixed(Station.UNLIMITED));
  }

  public Routing to(int source) {
    return requireNonNull(to.of(source));
  }

  /** A phase's key in a model file, and in the name of its input. */
  public static String key(Phase phase) {
    return (phase.isByClass() ? "" : "breakdowns.") + phase.name().toLowerCase(Locale.ROOT);
  }
}
