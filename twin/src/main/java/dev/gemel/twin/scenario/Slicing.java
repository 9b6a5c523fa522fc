package dev.gemel.twin.scenario;

/** Cuts a run into {@code count} equal slices, after skipping the fraction {@code skip} of it. */
public record Slicing(String metric, double skip, int count) {}
