package dev.gemel.twin.mirror;

/**
 * An entity that waits or is in service.
 *
 * @param since when it began to, in seconds since the epoch
 * @param timed whether its duration can be learned from
 * @param lead false for one that shares the server of another in its batch or kit
 */
public record Stay(
    String entity, Trail trail, double since, String server, boolean timed, boolean lead) {
  public int source() {
    return trail.source();
  }

  Stay untimed() {
    return new Stay(entity, trail, since, server, false, lead);
  }

  /** As if it had begun at another time. */
  Stay from(double time) {
    return new Stay(entity, trail, time, server, timed, lead);
  }

  Stay with(Trail other) {
    return new Stay(entity, other, since, server, timed, lead);
  }
}
