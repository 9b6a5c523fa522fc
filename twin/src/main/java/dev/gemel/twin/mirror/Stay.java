package dev.gemel.twin.mirror;

/**
 * An entity that waits or is in service.
 *
 * @param since when it began to, in seconds since the epoch
 * @param timed whether its duration can be learned from
 */
public record Stay(String entity, int source, double since, String server, boolean timed) {
  Stay untimed() {
    return new Stay(entity, source, since, server, false);
  }
}
