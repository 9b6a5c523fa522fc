package dev.gemel.inference.smc;

/** The log of a density or likelihood. It is minus infinity where parameters are impossible. */
@FunctionalInterface
public interface LogDensity {
  double at(double[] parameters);
}
