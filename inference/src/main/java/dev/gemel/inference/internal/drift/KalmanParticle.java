package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Hyperparameter.DAY_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.FAST_TIMESCALE;
import static dev.gemel.inference.internal.drift.Hyperparameter.PERMANENT_SHARE;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_SD;
import static dev.gemel.inference.internal.drift.Hyperparameter.SLOW_TIMESCALE;

import dev.gemel.des.internal.state.Saved;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.PrimitiveIterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.util.MathArrays;

/**
 * A Rao-Blackwellised particle: a hypothesis of the dynamics, and a normal posterior of the
 * components of the log level under it. That is a Kalman filter, with the linear Bayes update of
 * West, Harrison and Migon (1985) for measurements that are not normal. Mutable.
 */
final class KalmanParticle {
  // The indexes of the components in the state vector.
  static final int WALK = 0;
  static final int DAY = 1;
  static final int SLOW = 2;
  static final int FAST = 3;
  static final int SLOT = 4;

  /** Not a term of the sum, but the regression coefficient of {@link Measurement#pressure}. */
  static final int RESPONSE = 5;

  private static final int SIZE = 6;

  /** The stored names of the components, by index. */
  private static final List<String> COMPONENTS =
      List.of("walk", "day", "slow", "fast", "slot", "response");

  /** The stored names of the numbers of {@link #row}. */
  private static final List<String> COLUMNS =
      Stream.of(
              Hyperparameter.ALL.stream().map(h -> h.name().toLowerCase(Locale.ROOT)),
              COMPONENTS.stream().map(a -> "mean_" + a),
              COMPONENTS.stream().flatMap(a -> COMPONENTS.stream().map(b -> "cov_" + a + "_" + b)),
              Stream.of("jump_probability"))
          .flatMap(names -> names)
          .toList();

  private static final double MIN_VARIANCE = 1e-12;

  final Dynamics dynamics;
  final double[] mean;
  final double[] covariance;

  /** The probability that the level has jumped since the last measurement. */
  private double jumpProbability;

  private final double[] gain = new double[SIZE];

  /** Starts from a normal prior for the random walk, with the other components stationary. */
  KalmanParticle(Dynamics dynamics, double level, double variance) {
    this.dynamics = dynamics;
    mean = new double[SIZE];
    covariance = new double[SIZE * SIZE];
    mean[WALK] = level;
    reset(DAY, dynamics.variance(DAY_SD));
    reset(SLOW, dynamics.variance(SLOW_SD));
    reset(FAST, dynamics.variance(FAST_SD));
    addVariance(WALK, variance);
  }

  /** A copy of another's state, under these dynamics. */
  KalmanParticle(KalmanParticle other, Dynamics dynamics) {
    this.dynamics = dynamics;
    mean = other.mean.clone();
    covariance = other.covariance.clone();
    jumpProbability = other.jumpProbability;
  }

  double level() {
    return mean[WALK] + mean[DAY] + mean[SLOW] + mean[FAST] + mean[SLOT];
  }

  /** The walk's variance and the rate of jumps are multiplied by {@code tempo}. */
  void advance(double seconds, double tempo) {
    addVariance(WALK, dynamics.walkVariancePerSecond() * tempo * seconds);
    meanRevert(SLOW, dynamics.get(SLOW_SD), seconds / dynamics.get(SLOW_TIMESCALE));
    meanRevert(FAST, dynamics.get(FAST_SD), seconds / dynamics.get(FAST_TIMESCALE));
    jumpProbability = Math.min(0.5, jumpProbability + dynamics.jumpsPerSecond() * tempo * seconds);
  }

  /** Replaces a component by a new one that is independent of the others. */
  void reset(int component, double variance) {
    scale(component, 0);
    addVariance(component, variance);
  }

  void addVariance(int component, double variance) {
    covariance[component * SIZE + component] += variance;
  }

  /** The log predictive likelihood of a measurement of {@code offset} plus the level. */
  double predict(Measurement measurement, double offset) {
    double pressure = measurement.pressure();
    double predicted = offset + level() + pressure * mean[RESPONSE];
    return measurement.update(predicted, variance(pressure)).logLikelihood();
  }

  /**
   * Conditions on a measurement and returns its log predictive likelihood. The posteriors with and
   * without a jump are merged by moment matching.
   */
  double update(Measurement measurement, double offset) {
    double predicted = offset + level() + measurement.pressure() * mean[RESPONSE];
    double variance = variance(measurement.pressure());
    Measurement.Updated steady = measurement.update(predicted, variance);
    double prior = jumpProbability;
    jumpProbability = 0;
    double shift = steady.mean() - predicted;
    // Most measurements are unsurprising, and make a jump too unlikely to be worth a second update.
    if (prior == 0 || (prior < 0.01 && shift * shift < 3 * (variance - steady.variance()))) {
      applyUpdate(shift / variance, (steady.variance() - variance) / (variance * variance));
      return steady.logLikelihood() + Math.log1p(-prior);
    }
    double wide = variance + Dynamics.JUMP_VARIANCE;
    Measurement.Updated jumped = measurement.update(predicted, wide);
    double logSteady = steady.logLikelihood() + Math.log1p(-prior);
    double logJumped = jumped.logLikelihood() + Math.log(prior);
    double share = 1 / (1 + Math.exp(logSteady - logJumped));
    merge(
        share,
        shift / variance,
        (steady.variance() - variance) / (variance * variance),
        (jumped.mean() - predicted) / wide,
        (jumped.variance() - wide) / (wide * wide));
    return share > 0.5 ? logJumped - Math.log(share) : logSteady - Math.log1p(-share);
  }

  /**
   * The variance of the level. Leaves each component's covariance with the level in {@code gain}.
   */
  private double variance(double pressure) {
    double variance = MIN_VARIANCE;
    for (int i = 0; i < SIZE; i++) {
      double sum = pressure * covariance[i * SIZE + RESPONSE];
      for (int j = 0; j < RESPONSE; j++) {
        sum += covariance[i * SIZE + j];
      }
      gain[i] = sum;
      variance += i == RESPONSE ? pressure * sum : sum;
    }
    return Math.max(MIN_VARIANCE, variance);
  }

  private void applyUpdate(double score, double curvature) {
    for (int i = 0; i < SIZE; i++) {
      mean[i] += gain[i] * score;
      for (int j = 0; j < SIZE; j++) {
        covariance[i * SIZE + j] += gain[i] * gain[j] * curvature;
      }
    }
  }

  private void merge(
      double share, double score, double curvature, double jumpScore, double jumpCurvature) {
    double[] jump = new double[SIZE];
    jump[WALK] = Dynamics.JUMP_VARIANCE * dynamics.get(PERMANENT_SHARE);
    jump[SLOW] = Dynamics.JUMP_VARIANCE - jump[WALK];
    double[] jumpGain = new double[SIZE];
    double[] gap = new double[SIZE];
    for (int i = 0; i < SIZE; i++) {
      jumpGain[i] = gain[i] + jump[i];
      gap[i] = jumpGain[i] * jumpScore - gain[i] * score;
    }
    applyUpdate(score, (1 - share) * curvature);
    for (int i = 0; i < SIZE; i++) {
      mean[i] += share * gap[i];
      addVariance(i, share * jump[i]);
      for (int j = 0; j < SIZE; j++) {
        covariance[i * SIZE + j] +=
            share * (jumpGain[i] * jumpGain[j] * jumpCurvature + (1 - share) * gap[i] * gap[j]);
      }
    }
  }

  private void meanRevert(int component, double sd, double timeConstants) {
    double variance = covariance[component * SIZE + component];
    if (sd > 0 || variance > 0) {
      // A component that has almost decayed is set to 0, because subnormal numbers are very slow.
      double decay = sd == 0 && variance < 1e-20 ? 0 : Math.exp(-timeConstants);
      scale(component, decay);
      addVariance(component, sd * sd * (1 - decay * decay));
    }
  }

  private void scale(int component, double factor) {
    mean[component] *= factor;
    for (int other = 0; other < SIZE; other++) {
      covariance[component * SIZE + other] *= factor;
      covariance[other * SIZE + component] *= factor;
    }
  }

  private double[] row() {
    double[] hyperparameters = Hyperparameter.ALL.stream().mapToDouble(dynamics::get).toArray();
    return MathArrays.concatenate(
        hyperparameters, mean, covariance, new double[] {jumpProbability});
  }

  /** One named array for each number, with an entry for each particle. */
  static Saved save(List<KalmanParticle> particles) {
    List<double[]> rows = particles.stream().map(KalmanParticle::row).toList();
    Saved saved = new Saved();
    IntStream.range(0, COLUMNS.size())
        .forEach(c -> saved.put(COLUMNS.get(c), rows.stream().mapToDouble(r -> r[c]).toArray()));
    return saved;
  }

  static List<KalmanParticle> restore(Saved saved) {
    List<double[]> columns = COLUMNS.stream().map(saved::numbers).toList();
    return IntStream.range(0, columns.get(0).length)
        .mapToObj(i -> ofRow(columns.stream().mapToDouble(column -> column[i]).iterator()))
        .toList();
  }

  private static KalmanParticle ofRow(PrimitiveIterator.OfDouble row) {
    KalmanParticle particle = new KalmanParticle(new Dynamics(h -> row.nextDouble()), 0, 0);
    Arrays.setAll(particle.mean, i -> row.nextDouble());
    Arrays.setAll(particle.covariance, i -> row.nextDouble());
    particle.jumpProbability = row.nextDouble();
    return particle;
  }
}
