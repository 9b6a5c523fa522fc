package dev.gemel.des.distribution;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.rootfinder.BrentSolver;

/** Inverts a survival function that has no inverse in closed form. */
final class Inversion {
  private static final BrentSolver SOLVER = new BrentSolver(1e-13, Double.MIN_NORMAL, 0);

  private Inversion() {}

  static double solve(Distribution distribution, double logSurvival) {
    double min = distribution.min();
    if (logSurvival >= 0) {
      return min;
    }
    DoubleUnaryOperator excess = x -> Math.max(-1e100, distribution.logSurvival(x)) - logSurvival;
    double mean = distribution.mean();
    if (Double.isInfinite(min)) {
      double centre = Double.isFinite(mean) ? mean : 0;
      double side = excess.applyAsDouble(centre) > 0 ? 1 : -1;
      return centre + side * distance(t -> side * excess.applyAsDouble(centre + side * t), 1);
    }
    return min
        + distance(
            t -> excess.applyAsDouble(min + t),
            Double.isFinite(mean) && mean > min ? mean - min : 1);
  }

  /**
   * The root of a decreasing function on [0, infinity), by geometric bracketing and Brent's method.
   */
  private static double distance(DoubleUnaryOperator decreasing, double guess) {
    double high = guess;
    while (decreasing.applyAsDouble(high) > 0) {
      high *= 4;
      if (Double.isInfinite(high)) {
        return high;
      }
    }
    double low = high / 4;
    while (decreasing.applyAsDouble(low) < 0) {
      if (low == 0) {
        return 0;
      }
      high = low;
      low /= 4;
    }
    return SOLVER.findRoot(decreasing, low, high);
  }
}
