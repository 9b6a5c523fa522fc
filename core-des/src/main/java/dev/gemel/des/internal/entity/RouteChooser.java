package dev.gemel.des.internal.entity;

import dev.gemel.des.random.RandomStream;

/** Picks one entity's route. */
@FunctionalInterface
public interface RouteChooser {
  /** The index of a target among those of its routes. */
  int choose(Covariates entity, double time, RandomStream random);
}
