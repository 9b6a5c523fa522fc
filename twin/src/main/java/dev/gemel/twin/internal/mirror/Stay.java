package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Stored;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.Optional;

/**
 * An entity that waits or is in service.
 *
 * @param since when the wait or the service began, in seconds since the epoch
 * @param timed whether its duration can be learned from
 * @param holdsServer false for one that shares the server of another in its batch or kit
 */
public record Stay(
    String entity,
    EntityHistory history,
    double since,
    String server,
    boolean timed,
    @Stored("lead") boolean holdsServer) {
  public int source() {
    return history.source();
  }

  Stay untimed() {
    return new Stay(entity, history, since, server, false, holdsServer);
  }

  /** As if it had begun at another time. */
  Stay from(double time) {
    return new Stay(entity, history, time, server, timed, holdsServer);
  }

  Stay with(EntityHistory other) {
    return new Stay(entity, other, since, server, timed, holdsServer);
  }

  /** Empty if its source is gone. */
  Optional<Stay> renumbered(Renumbering renumbering) {
    return history.renumbered(renumbering).map(this::with);
  }
}
