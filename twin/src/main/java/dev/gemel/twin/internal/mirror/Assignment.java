package dev.gemel.twin.internal.mirror;

/**
 * The servers that an entity has been given at its station.
 *
 * @param team of its server, or -1
 * @param speed of the service: its team's, and once it has ended, its mean
 * @param workBefore the work that its server had done on each service when this one began
 */
record Assignment(int team, int units, double speed, double workBefore) {}
