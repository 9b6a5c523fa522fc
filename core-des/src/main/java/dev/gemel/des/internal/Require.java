package dev.gemel.des.internal;

/** Checks of arguments, with messages that show the offending value. */
public final class Require {
  private Require() {}

  public static double positive(String name, double value) {
    if (!(value > 0) || Double.isInfinite(value)) {
      throw new IllegalArgumentException(name + " must be above 0 and finite, not " + value);
    }
    return value;
  }

  public static double nonNegative(String name, double value) {
    if (!(value >= 0)) {
      throw new IllegalArgumentException(name + " must be 0 or more, not " + value);
    }
    return value;
  }

  public static double delay(double delay) {
    if (!(delay >= 0 && delay <= Double.MAX_VALUE)) {
      throw new IllegalArgumentException("a delay must be 0 or more and finite, not " + delay);
    }
    return delay;
  }

  /** A simulated time that is finite and not before {@code now}. */
  public static double notPast(String action, double time, double now) {
    if (!(time >= now) || Double.isInfinite(time)) {
      throw new IllegalArgumentException("cannot " + action + " " + time + " at time " + now);
    }
    return time;
  }

  public static void ordered(String lowName, double low, String highName, double high) {
    if (!(low <= high) || Double.isInfinite(high)) {
      throw new IllegalArgumentException(
          lowName + " (" + low + ") must not exceed " + highName + " (" + high + ")");
    }
  }

  public static void finite(String name, double value) {
    if (!Double.isFinite(value)) {
      throw new IllegalArgumentException(name + " must be finite, not " + value);
    }
  }

  public static void range(double min, double max) {
    ordered("min", min, "max", max);
    positive("max - min", max - min);
  }

  public static void range(double min, double mode, double max) {
    ordered("min", min, "mode", mode);
    ordered("mode", mode, "max", max);
    range(min, max);
  }
}
