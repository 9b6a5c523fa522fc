package dev.gemel.twin.scenario;

/** A model in some starting state, which can be changed and then run. */
@FunctionalInterface
public interface Simulator {
  /** Throws a {@code BadInputException} if the model has no such variant. */
  Scenario scenario(Variant variant);
}
