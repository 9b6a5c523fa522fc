package dev.gemel.des.distribution;

/** Checks of parameters, with messages that show the offending value. */
final class Require {
  private Require() {}

  static void positive(String name, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw new IllegalArgumentException(name + " must be above 0 and finite, not " + value);
    }
  }

  static void ordered(String lowName, double low, String highName, double high) {
    if (!(low <= high) || Double.isInfinite(high)) {
      throw new IllegalArgumentException(
          lowName + " (" + low + ") must not exceed " + highName + " (" + high + ")");
    }
  }

  static void finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be finite, not " + value);
    }
  }

  static void range(double min, double max) {
    ordered("min", min, "max", max);
    positive("max - min", max - min);
  }

  static void range(double min, double mode, double max) {
    ordered("min", min, "mode", mode);
    ordered("mode", mode, "max", max);
    range(min, max);
  }
}
