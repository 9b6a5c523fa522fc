package dev.gemel.twin.scenario;

/** Cuts a run into so many equal slices, after skipping a share of it. */
public record Slicing(String metric, double skip, int count) {}
