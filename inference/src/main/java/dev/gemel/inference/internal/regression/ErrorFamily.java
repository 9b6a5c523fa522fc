package dev.gemel.inference.internal.regression;

import dev.gemel.des.distribution.StandardNormal;

/** The error of a log duration, which makes it lognormal, Weibull or log-logistic. */
enum ErrorFamily {
  NORMAL {
    @Override
    void evaluate(double z, boolean exact, double[] out) {
      if (exact) {
        set(out, StandardNormal.logDensity(z), -z, 1);
        return;
      }
      double logSurvival = StandardNormal.logCdf(-z);
      double hazard = Math.exp(StandardNormal.logDensity(z) - logSurvival);
      set(out, logSurvival, -hazard, Math.max(0, Math.min(1, hazard * (hazard - z))));
    }
  },
  EXTREME_VALUE {
    @Override
    void evaluate(double z, boolean exact, double[] out) {
      double hazard = Math.exp(z);
      set(out, (exact ? z : 0) - hazard, (exact ? 1 : 0) - hazard, hazard);
    }
  },
  LOGISTIC {
    @Override
    void evaluate(double z, boolean exact, double[] out) {
      double small = Math.exp(-Math.abs(z));
      double logSurvival = -Math.max(0, z) - Math.log1p(small);
      double cdf = (z > 0 ? 1 : small) / (1 + small);
      double times = exact ? 2 : 1;
      set(
          out,
          (exact ? z : 0) + times * logSurvival,
          (exact ? 1 : 0) - times * cdf,
          times * small / ((1 + small) * (1 + small)));
    }
  };

  /**
   * Puts into {@code out} the log of the density at z, or else of the survival; its derivative; and
   * minus its second derivative, which is never negative.
   */
  abstract void evaluate(double z, boolean exact, double[] out);

  private static void set(double[] out, double value, double slope, double curvature) {
    out[0] = value;
    out[1] = slope;
    out[2] = curvature;
  }
}
