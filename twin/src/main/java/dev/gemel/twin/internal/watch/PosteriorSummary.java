package dev.gemel.twin.internal.watch;

/**
 * The median and the 90% credible interval of a learned input.
 *
 * @param at in seconds since the epoch
 */
public record PosteriorSummary(double at, double q05, double q50, double q95) {}
