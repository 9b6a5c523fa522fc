package dev.gemel.inference.internal.drift;

import java.util.Arrays;

/** A level in each step of a horizon, and how much its log rises with each unit of pressure. */
public final class LevelPath {
  private final double[] levels;
  private final double response;

  /** Takes the array over. */
  public LevelPath(double[] levels, double response) {
    this.levels = levels;
    this.response = response;
  }

  /** The levels under no pressure. */
  public double[] levels() {
    return levels.clone();
  }

  public double response() {
    return response;
  }

  /** The same shape from another first level. */
  LevelPath startingAt(double level) {
    return new LevelPath(
        Arrays.stream(levels).map(each -> level * each / levels[0]).toArray(), response);
  }
}
