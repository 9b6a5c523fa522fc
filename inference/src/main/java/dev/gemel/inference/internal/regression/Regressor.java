package dev.gemel.inference.internal.regression;

/**
 * One variable of a regression. Its values are numbers, with NaN for unknown.
 *
 * @param asked false for one that is only adjusted for, and is no reason to use the regression
 */
public record Regressor(Kind kind, boolean asked) {
  /** How its values are read. */
  public enum Kind {
    NUMBER,
    /** Each value is the code of a level. */
    CATEGORY,
    /** A place in a cycle, from 0 to 1. */
    CYCLE
  }
}
