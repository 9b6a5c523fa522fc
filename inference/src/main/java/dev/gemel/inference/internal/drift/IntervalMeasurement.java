package dev.gemel.inference.internal.drift;

import dev.gemel.des.distribution.StandardNormal;

/** The log level lies from {@code low} to {@code high}, unless the evidence is wrong. */
public record IntervalMeasurement(double low, double high, double pressure) implements Measurement {
  /** The probability that such evidence is wrong. */
  public static final double ERROR = 1e-4;

  /** The moments of a truncated normal, mixed with the prior. */
  @Override
  public Updated update(double mean, double variance) {
    double sd = Math.sqrt(variance);
    double a = Math.max(-9, Math.min(9, (low - mean) / sd));
    double b = Math.max(-9, Math.min(9, (high - mean) / sd));
    double densityA = density(a);
    double densityB = density(b);
    double mass = cdf(b) - cdf(a) + ERROR;
    double shift = (densityA - densityB) / mass;
    double kept = 1 + (a * densityA - b * densityB) / mass - shift * shift;
    return new Updated(Math.log(mass), mean + sd * shift, variance * Math.max(1e-6, kept));
  }

  @Override
  public boolean isEventful() {
    return true;
  }

  private static double density(double z) {
    return Math.abs(z) > 7 ? 0 : Math.exp(StandardNormal.logDensity(z));
  }

  private static double cdf(double z) {
    return z > 7 ? 1 : z < -7 ? 0 : StandardNormal.cdf(z);
  }

  @Override
  public boolean isOutlier(Updated updated) {
    return updated.logLikelihood() < Math.log(10 * ERROR);
  }
}
