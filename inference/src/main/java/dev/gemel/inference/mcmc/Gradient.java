package dev.gemel.inference.mcmc;

/** A log density that knows its own gradient, which spares {@link Nuts} finite differences. */
@FunctionalInterface
public interface Gradient {
  /** Returns the log density and writes its gradient into {@code gradient}, which starts at 0. */
  double at(double[] parameters, double[] gradient);
}
