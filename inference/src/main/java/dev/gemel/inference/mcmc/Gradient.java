package dev.gemel.inference.mcmc;

/** A log density with its gradient, so that {@link Nuts} needs no finite differences. */
@FunctionalInterface
public interface Gradient {
  /** Returns the log density and writes its gradient into {@code gradient}, which starts at 0. */
  double at(double[] parameters, double[] gradient);
}
