package dev.gemel.twin.internal.mirror;

import dev.gemel.twin.internal.intake.Observation;
import dev.gemel.twin.internal.naming.Renumbering;
import dev.gemel.twin.model.Model;
import java.util.Optional;

/**
 * An entity that is known to come. Times are seconds since the epoch.
 *
 * @param placed when that became known
 */
public record Order(String entity, int source, double placed, double arrives, Traits traits) {
  /** From an order event. */
  public static Order of(Observation o, Model model) {
    return new Order(
        o.entity(),
        o.source(),
        o.seconds(),
        o.event().value(),
        Traits.of(o.event(), model.attributes()));
  }

  Optional<Order> renumbered(Renumbering renumbering) {
    return Optional.of(
            new Order(
                entity,
                renumbering.source(source),
                placed,
                arrives,
                traits.renumbered(renumbering)))
        .filter(order -> order.source >= 0);
  }
}
