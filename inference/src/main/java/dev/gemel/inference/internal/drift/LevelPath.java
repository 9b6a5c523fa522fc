package dev.gemel.inference.internal.drift;

import java.util.Arrays;

/**
 * A level over a horizon.
 *
 * @param levels in each step, under no pressure; each draw has an array of its own
 * @param response how much the log level rises with each unit of pressure
 */
@SuppressWarnings("ArrayRecordComponent")
public record LevelPath(double[] levels, double response) {
  /** The same shape from another first level. */
  LevelPath startingAt(double level) {
    return new LevelPath(
        Arrays.stream(levels).map(each -> level * each / levels[0]).toArray(), response);
  }
}
