package dev.gemel.twin.study;

import java.util.Arrays;
import java.util.Map;
import java.util.function.Predicate;

/** The state of one run of a {@link TwinModel}, as it moves on from the twin's. */
final class StatePath {
  private static final int BISECTIONS = 20;

  final ModelState state;
  final double horizon;

  /** By input, what is left of each duration that was under way at the start. */
  final Map<String, double[]> remaining;

  private final StateEquations equations;
  private double elapsed;

  StatePath(
      StateEquations equations, ModelState state, double horizon, Map<String, double[]> remaining) {
    this.equations = equations;
    this.state = state;
    this.horizon = horizon;
    this.remaining = remaining;
  }

  /** Stops at the horizon, and returns the seconds since the start. */
  double advance(double seconds) {
    double length = Math.max(0, Math.min(seconds, horizon - elapsed));
    equations.advance(state, length);
    elapsed = length < seconds ? horizon : elapsed + length;
    return elapsed;
  }

  /** Within a step the state is taken to move in a straight line. */
  double advanceUntil(Predicate<ModelState> condition) {
    while (elapsed < horizon && !condition.test(state)) {
      double[] before = state.values.clone();
      double from = elapsed;
      advance(equations.maxStep);
      if (condition.test(state)) {
        double[] after = state.values;
        double low = 0;
        double high = 1;
        for (int i = 0; i < BISECTIONS; i++) {
          double middle = (low + high) / 2;
          if (condition.test(state.at(between(before, after, middle)))) {
            high = middle;
          } else {
            low = middle;
          }
        }
        state.at(between(before, after, high));
        elapsed = from + high * (elapsed - from);
        break;
      }
    }
    return elapsed;
  }

  private static double[] between(double[] from, double[] to, double share) {
    double[] point = new double[from.length];
    Arrays.setAll(point, i -> from[i] + share * (to[i] - from[i]));
    return point;
  }
}
