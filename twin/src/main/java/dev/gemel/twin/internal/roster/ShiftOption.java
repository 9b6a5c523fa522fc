package dev.gemel.twin.internal.roster;

import java.util.Map;

/**
 * One shift on one day, on which any number of people can be put.
 *
 * @param path the servers that it provides, like {@code stations.agents.servers}
 * @param start in seconds from the start of the window
 * @param cover by period, the servers that one person gives, after breaks and shrinkage
 */
public record ShiftOption(
    String name,
    String path,
    double start,
    double length,
    double cost,
    int most,
    Map<Integer, Double> cover) {}
