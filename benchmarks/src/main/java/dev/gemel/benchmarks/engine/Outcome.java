package dev.gemel.benchmarks.engine;

/**
 * What every contender measures: the mean wait of a visit, and the time-average numbers waiting and
 * in service, over all stations.
 */
public record Outcome(double meanWait, double waiting, double busy) {}
