package dev.gemel.des.internal.entity;

/**
 * Turns a drawn duration into one entity's: it is multiplied by a factor, and an offset is added.
 */
@FunctionalInterface
public interface DurationEffect {
  /** {@code start} is when the duration begins, in the run's time. */
  double factor(Covariates entity, double start);

  default double offset(Covariates entity) {
    return 0;
  }
}
