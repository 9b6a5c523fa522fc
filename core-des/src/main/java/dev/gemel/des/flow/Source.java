package dev.gemel.des.flow;

/** A class of entities: how they arrive, their priority (higher is served first), where they go. */
public record Source(String name, Arrivals arrivals, int priority, Routes to) {}
