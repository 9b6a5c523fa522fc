package dev.gemel.twin.internal.mirror;

import dev.gemel.des.internal.state.Saved;
import dev.gemel.twin.internal.naming.Renumbering;
import java.util.Optional;

/**
 * An entity that waits or is in service.
 *
 * @param since when it began to, in seconds since the epoch
 * @param timed whether its duration can be learned from
 * @param holdsServer false for one that shares the server of another in its batch or kit
 */
public record Stay(
    String entity,
    EntityHistory history,
    double since,
    String server,
    boolean timed,
    boolean holdsServer) {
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

  Saved save() {
    return history.saveIn(
        new Saved()
            .put("entity", entity)
            .put("since", since)
            .put("server", server)
            .put("timed", timed)
            .put("lead", holdsServer));
  }

  /** Empty if its source is gone. */
  static Optional<Stay> restore(Saved saved, Renumbering places) {
    return EntityHistory.restore(saved, places)
        .map(
            history ->
                new Stay(
                    saved.text("entity"),
                    history,
                    saved.number("since"),
                    saved.text("server"),
                    saved.flag("timed"),
                    saved.flag("lead")));
  }
}
