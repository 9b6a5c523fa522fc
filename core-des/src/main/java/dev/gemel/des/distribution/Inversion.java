package dev.gemel.des.distribution;

import org.apache.commons.numbers.rootfinder.BrentSolver;

/** Inverts a survival function that has no inverse in closed form. */
final class Inversion {
  private static final BrentSolver SOLVER = new BrentSolver(1e-13, Double.MIN_NORMAL, 0);

  private Inversion() {}

  static double solve(Distribution distribution, double logSurvival) {
    if (logSurvival >= 0) {
      return 0;
    }
    double high = distribution.mean();
    while (distribution.logSurvival(high) > logSurvival) {
      high *= 4;
      if (Double.isInfinite(high)) {
        return high;
      }
    }
    double low = high / 4;
    while (low > 0 && distribution.logSurvival(low) < logSurvival) {
      high = low;
      low /= 4;
    }
    return SOLVER.findRoot(
        x -> Math.max(-1e100, distribution.logSurvival(x)) - logSurvival, low, high);
  }
}
