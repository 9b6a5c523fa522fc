package dev.gemel.inference.bart;

import java.util.List;

/**
 * A column that may explain an outcome.
 *
 * @param levels the names of a category's values, which are their places in this list; empty for a
 *     number
 */
public record Predictor(String name, List<String> levels) {
  public static final int MOST_LEVELS = 100;

  public Predictor {
    levels = List.copyOf(levels);
    if (levels.size() > MOST_LEVELS) {
      throw new IllegalArgumentException(
          name + " has " + levels.size() + " levels, and the limit is " + MOST_LEVELS);
    }
  }

  /** A number, which is NaN where it is missing. */
  public static Predictor numeric(String name) {
    return new Predictor(name, List.of());
  }

  public boolean isCategory() {
    return !levels.isEmpty();
  }
}
