package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SPELL_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.TREND_SD_PER_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.WALK_SD_PER_ROOT_DAY;
import static dev.gemel.inference.internal.drift.Hyperparameter.WEEKDAY_SD;

import java.util.Arrays;

/**
 * The linear Gaussian model of a log level under one hypothesis, for one step at a time. Each
 * component decays and takes up noise, and the level is their sum, weighted by their loadings.
 * Mutable, since filters set it anew for every step.
 */
final class LevelModel {
  // The indexes of the components.
  static final int WALK = 0;
  static final int TREND = 1;
  static final int SPELL = 2;
  static final int DAY = 3;
  static final int SLOW = 4;
  static final int FAST = 5;
  static final int SLOT = 6;

  /** The regression coefficient of {@link Measurement#pressure}. */
  static final int RESPONSE = 7;

  /** The first of seven, which a hypothesis without weekday effects lacks. */
  static final int WEEKDAY = 8;

  /** Loadings are for at least this variance, since they apply to bursts too. */
  private static final double MIN_VARIANCE = 0.1;

  /** Of the slow and the fast factor. */
  private final double[] relativeVariances = new double[2];

  final Dynamics dynamics;
  final int size;

  /** Of the components that move, which are those before the response. */
  final double[] decays = new double[RESPONSE];

  final double[] noises = new double[RESPONSE];
  final double[] loadings;

  /** What the walk gains for each unit of the trend. */
  double trendDays;

  /** Added to the sum, so that the components that revert leave the expected level as it is. */
  double centring;

  LevelModel(Dynamics dynamics) {
    this.dynamics = dynamics;
    size = WEEKDAY + (dynamics.get(WEEKDAY_SD) > 0 ? 7 : 0);
    loadings = new double[size];
    Arrays.setAll(
        relativeVariances, i -> Math.expm1(Math.max(MIN_VARIANCE, stationaryVariance(SLOW + i))));
  }

  /** That of a component before anything is seen; 0 for those whose prior comes from elsewhere. */
  double stationaryVariance(int component) {
    return switch (component) {
      case WALK, SLOT, RESPONSE -> 0;
      case TREND -> dynamics.variance(TREND_SD_PER_DAY);
      case SPELL -> dynamics.variance(SPELL_SD);
      case DAY -> dynamics.variance(DAY_SD);
      case SLOW -> dynamics.variance(SLOW_SD);
      case FAST -> dynamics.variance(FAST_SD);
      default -> dynamics.variance(WEEKDAY_SD);
    };
  }

  LevelModel at(TimeStep step, double pressure) {
    int fast = dynamics.place(FAST_TIMESCALE);
    int slow = TimeStep.FIRST_SLOW + dynamics.place(SLOW_TIMESCALE);
    int spell = TimeStep.FIRST_SPELL + dynamics.place(Hyperparameter.SPELL_TIMESCALE);
    centring = 0;
    revert(TREND, step.trendDecay, 0);
    revert(SPELL, step.decays[spell], Math.sqrt(step.shares[spell]));
    revert(DAY, step.newDay ? 0 : 1, step.dayLoading);
    revert(SLOW, step.decays[slow], loading(SLOW, step.shares[slow]));
    revert(FAST, step.decays[fast], loading(FAST, step.shares[fast]));
    trendDays = dynamics.get(TREND_SD_PER_DAY) > 0 ? step.trendDays() : 0;
    decays[WALK] = 1;
    noises[WALK] = dynamics.variance(WALK_SD_PER_ROOT_DAY) * step.days;
    loadings[WALK] = 1;
    decays[SLOT] = step.newSlot ? 0 : 1;
    noises[SLOT] = step.newSlot ? step.slotVariance : 0;
    loadings[SLOT] = 1;
    centring -= step.slotVariance / 2;
    loadings[RESPONSE] = pressure;
    for (int i = WEEKDAY; i < size; i++) {
      loadings[i] = i == WEEKDAY + step.weekday ? step.weekdayLoading : 0;
    }
    return this;
  }

  /** The log level, less its pattern, given the components. */
  double level(double[] components) {
    double sum = centring;
    for (int i = 0; i < size; i++) {
      sum += loadings[i] * components[i];
    }
    return sum;
  }

  /** The variance of the level's departures that are gone within hours, or by the next day. */
  double transientVariance(boolean withDays) {
    return (withDays ? stationaryVariance(DAY) : 0)
        + stationaryVariance(SLOW)
        + stationaryVariance(FAST) / 2;
  }

  /** What the slower components gain in a second, over times much shorter than a spell. */
  double variancePerSecond() {
    return dynamics.variance(WALK_SD_PER_ROOT_DAY) / TimeStep.SECONDS_A_DAY
        + 2 * stationaryVariance(SPELL) / dynamics.get(Hyperparameter.SPELL_TIMESCALE);
  }

  /** The loading that multiplies the relative variance of a lognormal factor by a share. */
  private double loading(int component, double share) {
    double variance = Math.max(MIN_VARIANCE, stationaryVariance(component));
    return Math.sqrt(Math.log(1 + share * relativeVariances[component - SLOW]) / variance);
  }

  private void revert(int component, double decay, double loading) {
    double variance = stationaryVariance(component);
    decays[component] = decay;
    noises[component] = variance * (1 - decay * decay);
    loadings[component] = loading;
    centring -= loading * loading * variance / 2;
  }
}
