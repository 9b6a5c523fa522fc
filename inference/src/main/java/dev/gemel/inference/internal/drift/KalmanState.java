package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.LevelModel.SPELL;
import static dev.gemel.inference.internal.drift.LevelModel.TREND;
import static dev.gemel.inference.internal.drift.LevelModel.WALK;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A normal distribution of the components of a log level, as one weighted term of a mixture. A
 * measurement that is not normal enters by the linear Bayes update of West, Harrison and Migon
 * (1985). Mutable.
 */
final class KalmanState {
  private static final double MIN_VARIANCE = 1e-12;

  /** Below this, what is left of a component is set to 0, because subnormal numbers are slow. */
  private static final double NEGLIGIBLE = 1e-30;

  final double[] mean;
  final double[] covariance;
  double weight = 1;

  /** The moments of the level that was measured last. */
  double levelMean;

  double levelVariance;

  private final int size;

  /** Each component's covariance with that level. */
  private final double[] gain;

  KalmanState(double[] mean, double[] covariance) {
    this.mean = mean;
    this.covariance = covariance;
    size = mean.length;
    gain = new double[size];
  }

  KalmanState copy() {
    KalmanState copy = new KalmanState(mean.clone(), covariance.clone());
    copy.weight = weight;
    return copy;
  }

  /** Adds an independent normal term to a component. */
  void add(int component, double shift, double variance) {
    mean[component] += shift;
    covariance[component * size + component] += variance;
  }

  /** Makes a component independent of the others, with the mean 0. */
  void reset(int component, double variance) {
    mean[component] = 0;
    for (int i = 0; i < size; i++) {
      covariance[component * size + i] = 0;
      covariance[i * size + component] = 0;
    }
    add(component, 0, variance);
  }

  double variance(int component) {
    return covariance[component * size + component];
  }

  void predict(LevelModel model) {
    if (model.trendDays > 0) {
      mean[WALK] += model.trendDays * mean[TREND];
      for (int i = 0; i < size; i++) {
        covariance[WALK * size + i] += model.trendDays * covariance[TREND * size + i];
      }
      for (int i = 0; i < size; i++) {
        covariance[i * size + WALK] += model.trendDays * covariance[i * size + TREND];
      }
    }
    for (int i = 0; i < model.decays.length; i++) {
      double variance = variance(i);
      if (model.decays[i] < 1 && variance > 0) {
        double decay = variance < NEGLIGIBLE ? 0 : model.decays[i];
        mean[i] *= decay;
        for (int j = 0; j < size; j++) {
          covariance[i * size + j] *= decay;
          covariance[j * size + i] *= decay;
        }
      }
      covariance[i * size + i] += model.noises[i];
    }
  }

  /** Sets the moments of the level, which is {@code offset} plus the model's sum. */
  void project(LevelModel model, double offset) {
    Arrays.fill(gain, 0);
    for (int i = 0; i < size; i++) {
      double loading = model.loadings[i];
      if (loading != 0 && variance(i) > 0) {
        for (int j = 0; j < size; j++) {
          gain[j] += loading * covariance[i * size + j];
        }
      }
    }
    double variance = 0;
    for (int i = 0; i < size; i++) {
      variance += model.loadings[i] * gain[i];
    }
    levelMean = offset + model.level(mean);
    levelVariance = Math.max(MIN_VARIANCE, variance);
  }

  /** Carries what was learned of the projected level over to the components. */
  void update(Measurement.Updated level) {
    double score = (level.mean() - levelMean) / levelVariance;
    double curvature = (level.variance() - levelVariance) / (levelVariance * levelVariance);
    for (int i = 0; i < size; i++) {
      if (gain[i] != 0) {
        mean[i] += gain[i] * score;

        for (int j = 0; j < size; j++) {
          covariance[i * size + j] += curvature * (gain[i] * gain[j]);
        }
      }
    }
    levelMean = level.mean();
    levelVariance = level.variance();
  }

  /**
   * Runnalls's (2007) bound on the Kullback-Leibler divergence that a merger would cause, for the
   * two things that forecasts rest on: the present level, and its lasting part.
   */
  double costOfMerging(KalmanState other) {
    double total = weight + other.weight;
    double share = other.weight / total;
    double own = lastingVariance();
    double others = other.lastingVariance();
    double merged =
        mixed(share, own, others, lastingMean() - other.lastingMean())
            * mixed(share, levelVariance, other.levelVariance, levelMean - other.levelMean);
    return (weight * Math.log(merged / (own * levelVariance))
            + other.weight * Math.log(merged / (others * other.levelVariance)))
        / 2;
  }

  /** Takes on the mean and covariance of the mixture of the two. */
  void merge(KalmanState other) {
    weight += other.weight;
    double share = other.weight / weight;
    for (int i = 0; i < size; i++) {
      gain[i] = other.mean[i] - mean[i];
      mean[i] += share * gain[i];
    }
    for (int i = 0; i < size; i++) {

      for (int j = 0; j < size; j++) {
        int at = i * size + j;
        covariance[at] +=
            share * (other.covariance[at] - covariance[at] + (1 - share) * (gain[i] * gain[j]));
      }
    }
    levelVariance = mixed(share, levelVariance, other.levelVariance, levelMean - other.levelMean);
    levelMean += share * (other.levelMean - levelMean);
  }

  private double lastingMean() {
    return mean[WALK] + mean[SPELL];
  }

  private double lastingVariance() {
    return Math.max(
        MIN_VARIANCE, variance(WALK) + variance(SPELL) + 2 * covariance[WALK * size + SPELL]);
  }

  private static double mixed(double share, double variance, double other, double apart) {
    return variance + share * (other - variance + (1 - share) * apart * apart);
  }

  /** Every update keeps the covariance exactly symmetric, so its lower triangle will do. */
  Saved save() {
    double[] lower =
        IntStream.range(0, size * size)
            .filter(at -> at % size <= at / size)
            .mapToDouble(at -> covariance[at])
            .toArray();
    return new Saved().put("weight", weight).put("mean", mean).put("covariance", lower);
  }

  static KalmanState restore(Saved saved) {
    double[] mean = saved.numbers("mean");
    double[] lower = saved.numbers("covariance");
    double[] covariance = new double[mean.length * mean.length];
    for (int i = 0, at = 0; i < mean.length; i++) {
      for (int j = 0; j <= i; j++, at++) {
        covariance[i * mean.length + j] = lower[at];
        covariance[j * mean.length + i] = lower[at];
      }
    }
    KalmanState state = new KalmanState(mean, covariance);
    state.weight = saved.number("weight");
    return state;
  }
}
