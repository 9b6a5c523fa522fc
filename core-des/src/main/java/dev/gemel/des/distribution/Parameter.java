package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;

/** One parameter of a {@link Family}. */
public record Parameter(String name, Role role) {
  /** Which values a parameter can take, and whether it has the unit of the variable. */
  public enum Role {
    /** Any value, with the unit. */
    LOCATION,
    /** A value that the variable itself can take. */
    BOUND,
    /** Above 0, with the unit. */
    SCALE,
    /** Above 0. */
    SHAPE,
    /** Any value. */
    SKEW,
    /** From 0 to 1. */
    SHARE,
    /** A whole number. */
    COUNT;

    public boolean hasUnit() {
      return this == LOCATION || this == BOUND || this == SCALE;
    }
  }

  void check(double value) {
    switch (role) {
      case LOCATION, BOUND, SKEW -> Require.finite(name, value);
      case SCALE, SHAPE -> Require.positive(name, value);
      case SHARE -> {
        Require.ordered("0", 0, name, value);
        Require.ordered(name, value, "1", 1);
      }
      case COUNT -> {
        if (value != (int) value) {
          throw new IllegalArgumentException(name + " must be a whole number, not " + value);
        }
      }
    }
  }
}
