package dev.gemel.des.distribution;

import dev.gemel.des.internal.Require;
import dev.gemel.des.random.RandomStream;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.TriangularDistribution;

/** A density that rises in a line from {@code min} to {@code mode} and falls to {@code max}. */
public final class Triangular extends CommonsContinuous {
  private final double mode;

  public Triangular(double min, double mode, double max) {
    super(checked(min, mode, max));
    this.mode = mode;
  }

  private static ContinuousDistribution checked(double min, double mode, double max) {
    Require.range(min, mode, max);
    return TriangularDistribution.of(min, mode, max);
  }

  @Override
  public double sample(RandomStream random) {
    return quantile(random.uniform());
  }

  @Override
  public String toString() {
    return "Triangular[min=" + min() + ", mode=" + mode + ", max=" + max() + "]";
  }
}
