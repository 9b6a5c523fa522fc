package dev.gemel.twin.model;

/**
 * A class of entities. {@code arrivals} are the gaps between them; a higher priority goes first.
 */
public record SourceSpec(String name, Timing arrivals, int priority, Routing to) {}
