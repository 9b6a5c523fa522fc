package dev.gemel.inference.internal.drift;

/**
 * A level over a horizon.
 *
 * @param levels in each step, under no pressure; each draw has an array of its own
 * @param response how much the log level rises with each unit of pressure
 */
@SuppressWarnings("ArrayRecordComponent")
public record LevelPath(double[] levels, double response) {}
