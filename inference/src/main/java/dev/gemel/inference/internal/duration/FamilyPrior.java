package dev.gemel.inference.internal.duration;

import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Prior;

/**
 * A weakly informative prior that does not depend on the unit of time. Log locations are normal
 * around an anchor taken from the first data, spreads are half-normal, and a mixture's log weights
 * are normal.
 */
record FamilyPrior(LearnedFamily family, double logAnchor) implements Prior {
  private static final double LOCATION_SD = 2;
  private static final double WEIGHT_SD = 1.5;

  /** Parameters further out than this many deviations are ruled out, so that none overflows. */
  private static final double MAX_DEVIATIONS = 12;

  @Override
  public double[] sample(RandomStream random) {
    double[] p = new double[family.dimension()];
    for (int i = 0; i < p.length; i++) {
      double z = random.normal();
      p[i] = isSpread(i) ? Math.log(Math.abs(z) * spreadScale() + 1e-9) : centre(i) + sd(i) * z;
    }
    return p;
  }

  @Override
  public double at(double[] p) {
    double logDensity = 0;
    for (int i = 0; i < p.length; i++) {
      double z = isSpread(i) ? Math.exp(p[i]) / spreadScale() : (p[i] - centre(i)) / sd(i);
      if (!(Math.abs(z) < MAX_DEVIATIONS)) {
        return Double.NEGATIVE_INFINITY;
      }
      logDensity += (isSpread(i) ? p[i] : 0) - z * z / 2;
    }
    return logDensity;
  }

  private boolean isSpread(int i) {
    return i >= family.locations && i < family.locations + family.spreads;
  }

  private double spreadScale() {
    return family == LearnedFamily.MIXTURE ? 0.7 : 1;
  }

  private double centre(int i) {
    return i < family.locations ? logAnchor : 0;
  }

  private double sd(int i) {
    return i < family.locations ? LOCATION_SD : WEIGHT_SD;
  }
}
