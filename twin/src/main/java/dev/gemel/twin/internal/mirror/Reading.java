package dev.gemel.twin.internal.mirror;

/**
 * What a sensor showed, once its flaws are mended. Times are seconds since the epoch.
 *
 * @param since the time of its reading before; NaN for the first
 * @param value a whole number; NaN if it cannot be used
 * @param cadence the usual time between its readings; NaN for the first
 */
public record Reading(Sensor sensor, double since, double time, double value, double cadence) {}
