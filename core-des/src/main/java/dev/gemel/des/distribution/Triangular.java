package dev.gemel.des.distribution;

import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.TriangularDistribution;

/** A density that rises in a line from {@code min} to {@code mode} and falls to {@code max}. */
public final class Triangular implements Distribution {
  private final TriangularDistribution triangle;

  public Triangular(double min, double mode, double max) {
    Require.ordered("min", min, "mode", mode);
    Require.ordered("mode", mode, "max", max);
    Require.range(min, max);
    triangle = TriangularDistribution.of(min, mode, max);
  }

  @Override
  public double mean() {
    return triangle.getMean();
  }

  @Override
  public double logDensity(double x) {
    return triangle.logDensity(x);
  }

  @Override
  public double cdf(double x) {
    return triangle.cumulativeProbability(x);
  }

  @Override
  public double logSurvival(double x) {
    return Math.log(triangle.survivalProbability(x));
  }

  @Override
  public double inverseLogSurvival(double logSurvival) {
    return triangle.inverseSurvivalProbability(Math.exp(logSurvival));
  }

  @Override
  public double sample(RandomStream random) {
    return triangle.inverseCumulativeProbability(random.uniform());
  }

  @Override
  public String toString() {
    return "Triangular[min="
        + quantile(0)
        + ", mode="
        + triangle.getMode()
        + ", max="
        + quantile(1)
        + "]";
  }
}
