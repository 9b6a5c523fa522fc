package dev.gemel.twin.internal.mirror;

/**
 * A sensor's value, after corrections. Times are seconds since the epoch.
 *
 * @param since the time of its previous reading; NaN for the first
 * @param value a whole number; NaN if it cannot be used
 * @param cadence the usual time between its readings; NaN for the first
 */
public record Reading(Sensor sensor, double since, double time, double value, double cadence) {}
