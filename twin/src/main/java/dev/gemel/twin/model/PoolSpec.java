package dev.gemel.twin.model;

/** Workers whom several stations share. */
public record PoolSpec(String name, Servers.Planned size) {}
