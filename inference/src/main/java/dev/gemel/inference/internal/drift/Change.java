package dev.gemel.inference.internal.drift;

/**
 * A step in an input that its pattern and its usual drift do not explain. Times are seconds since
 * the epoch.
 *
 * @param time when it most likely happened
 * @param found when the data first showed it
 * @param factor by which the mean duration, or the mean gap between arrivals, has changed
 */
public record Change(double time, double found, double factor) {}
