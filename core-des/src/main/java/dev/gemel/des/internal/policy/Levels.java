package dev.gemel.des.internal.policy;

/** Gives the value of each level. */
@FunctionalInterface
public interface Levels {
  /** NaN if it is not known. */
  double value(Level level, double now);

  /** When a signal may next change without an event. */
  default double nextStep(double now) {
    return Double.POSITIVE_INFINITY;
  }
}
