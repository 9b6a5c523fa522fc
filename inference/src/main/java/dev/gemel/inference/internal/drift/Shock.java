package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.BURSTS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.STEPS_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.SURGES_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.UNUSUAL_DAYS;

import java.util.List;

/**
 * A rare, large change of one component of the log level. Its size is normal, with the mean that
 * leaves the expected level as it is.
 */
enum Shock {
  /** A lasting change. */
  STEP(LevelModel.WALK, 0.25),
  /** The heavy tail of those. */
  LARGE_STEP(LevelModel.WALK, 4),
  /**
   * A change like a step, but only until midnight. Where days have a rhythm, most are of this kind.
   */
  REST_OF_DAY(LevelModel.DAY, 0.25),
  /** A change until midnight, such as a holiday. */
  UNUSUAL_DAY(LevelModel.DAY, 1),
  /** A change that fades within hours. */
  SURGE(LevelModel.SLOW, 0.125),
  /** The heavy tail of those. */
  LARGE_SURGE(LevelModel.SLOW, 2),
  /** A change that fades within minutes. */
  BURST(LevelModel.FAST, 1);

  static final List<Shock> ALL = List.of(values());

  final int component;
  final double variance;

  Shock(int component, double variance) {
    this.component = component;
    this.variance = variance;
  }

  boolean isLarge() {
    return variance >= 1;
  }

  double mean(LevelModel model) {
    return -variance * model.loadings[component] / 2;
  }

  /**
   * The chance of one during a step. What happens in quiet hours is seldom a lasting step, and late
   * in the day it is often a change of the closing time.
   */
  double chance(Dynamics dynamics, TimeStep step) {
    double expected =
        switch (this) {
          case STEP ->
              dynamics.get(STEPS_PER_DAY)
                  * step.days
                  / Math.max(1, step.quietness * step.quietness);
          case LARGE_STEP -> STEP.chance(dynamics, step) / 50;
          case REST_OF_DAY ->
              (4 * dynamics.get(STEPS_PER_DAY) + dynamics.get(Hyperparameter.SHIFTS_PER_DAY))
                  * step.openDays;
          case UNUSUAL_DAY ->
              dynamics.get(UNUSUAL_DAYS)
                  * ((step.newDay && step.patterned ? 1 : 0)
                      + step.openDays
                          * step.quietness
                          * step.shareOfDay
                          * step.shareOfDay
                          * step.shareOfDay);
          case SURGE -> dynamics.get(SURGES_PER_DAY) * step.days;
          case LARGE_SURGE -> SURGE.chance(dynamics, step) / 10;
          case BURST -> dynamics.get(BURSTS_PER_DAY) * step.days;
        };
    return Math.min(0.5, expected);
  }
}
