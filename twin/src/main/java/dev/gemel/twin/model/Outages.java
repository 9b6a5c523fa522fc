package dev.gemel.twin.model;

/** How long a server stays up between failures, and how long its repair takes. */
public record Outages(Timing.Known up, Timing.Known repair) {}
