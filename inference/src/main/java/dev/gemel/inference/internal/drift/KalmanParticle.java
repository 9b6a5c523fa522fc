package dev.gemel.inference.internal.drift;

import static dev.gemel.inference.internal.drift.Dynamics.DAY;
import static dev.gemel.inference.internal.drift.Dynamics.FAST;
import static dev.gemel.inference.internal.drift.Dynamics.LASTING;
import static dev.gemel.inference.internal.drift.Dynamics.PARTS;
import static dev.gemel.inference.internal.drift.Dynamics.RESPONSE;
import static dev.gemel.inference.internal.drift.Dynamics.SLOT;
import static dev.gemel.inference.internal.drift.Dynamics.SLOW;

import dev.gemel.des.internal.state.Saved;

/**
 * One particle: a hypothesis of the dynamics, and a normal belief about the parts of the log level
 * under it. The belief is a Kalman filter with the linear Bayes update of West, Harrison and Migon
 * (1985) for measurements that are not normal.
 */
final class KalmanParticle {
  private static final double MIN_VARIANCE = 1e-12;

  final Dynamics dynamics;
  final double[] mean;
  final double[] covariance;

  /** The chance that the level has jumped since the last measurement. */
  double jumpChance;

  private final double[] gain = new double[PARTS];

  /** Starts from a belief about the sum of the parts that are not the pattern's. */
  KalmanParticle(Dynamics dynamics, double level, double variance) {
    this.dynamics = dynamics;
    mean = new double[PARTS];
    covariance = new double[PARTS * PARTS];
    mean[LASTING] = level;
    renew(DAY, dynamics.daySd * dynamics.daySd);
    renew(SLOW, dynamics.slowSd * dynamics.slowSd);
    renew(FAST, dynamics.fastSd * dynamics.fastSd);
    widen(LASTING, variance);
  }

  KalmanParticle(KalmanParticle other, Dynamics dynamics) {
    this.dynamics = dynamics;
    mean = other.mean.clone();
    covariance = other.covariance.clone();
    jumpChance = other.jumpChance;
  }

  double level() {
    return mean[LASTING] + mean[DAY] + mean[SLOW] + mean[FAST] + mean[SLOT];
  }

  /** The walk and the jumps run at {@code tempo} times their speed. */
  void advance(double seconds, double tempo) {
    widen(LASTING, dynamics.walkVariancePerSecond * tempo * seconds);
    revert(SLOW, dynamics.slowSd, seconds / dynamics.slowSeconds);
    revert(FAST, dynamics.fastSd, seconds / dynamics.fastSeconds);
    jumpChance = Math.min(0.5, jumpChance + dynamics.jumpsPerSecond * tempo * seconds);
  }

  /** Replaces a part by a new one that is independent of the others. */
  void renew(int part, double variance) {
    scale(part, 0);
    widen(part, variance);
  }

  void widen(int part, double variance) {
    covariance[part * PARTS + part] += variance;
  }

  /**
   * The log likelihood of a measurement of {@code offset} plus the level, without learning from it.
   */
  double predict(Measurement measurement, double offset) {
    return measurement
        .update(
            offset + level() + measurement.pressure() * mean[RESPONSE],
            variance(measurement.pressure()))
        .logLikelihood();
  }

  /**
   * Learns from a measurement and returns its log likelihood. The beliefs with and without a jump
   * are merged into one with their mean and covariance.
   */
  double update(Measurement measurement, double offset) {
    double predicted = offset + level() + measurement.pressure() * mean[RESPONSE];
    double variance = variance(measurement.pressure());
    Measurement.Updated steady = measurement.update(predicted, variance);
    double chance = jumpChance;
    jumpChance = 0;
    double shift = steady.mean() - predicted;
    // Measurements that were no surprise make a jump less likely still, and are by far the most.
    if (chance == 0 || (chance < 0.01 && shift * shift < 3 * (variance - steady.variance()))) {
      absorb(shift / variance, (steady.variance() - variance) / (variance * variance));
      return steady.logLikelihood() + Math.log1p(-chance);
    }
    double wide = variance + Dynamics.JUMP_VARIANCE;
    Measurement.Updated jumped = measurement.update(predicted, wide);
    double logSteady = steady.logLikelihood() + Math.log1p(-chance);
    double logJumped = jumped.logLikelihood() + Math.log(chance);
    double share = 1 / (1 + Math.exp(logSteady - logJumped));
    merge(
        share,
        shift / variance,
        (steady.variance() - variance) / (variance * variance),
        (jumped.mean() - predicted) / wide,
        (jumped.variance() - wide) / (wide * wide));
    return share > 0.5 ? logJumped - Math.log(share) : logSteady - Math.log1p(-share);
  }

  /** The variance of the level. Leaves each part's covariance with the level in {@code gain}. */
  private double variance(double pressure) {
    double variance = MIN_VARIANCE;
    for (int i = 0; i < PARTS; i++) {
      double sum = pressure * covariance[i * PARTS + RESPONSE];
      for (int j = 0; j < RESPONSE; j++) {
        sum += covariance[i * PARTS + j];
      }
      gain[i] = sum;
      variance += i == RESPONSE ? pressure * sum : sum;
    }
    return Math.max(MIN_VARIANCE, variance);
  }

  private void absorb(double pull, double curvature) {
    for (int i = 0; i < PARTS; i++) {
      mean[i] += gain[i] * pull;
      for (int j = 0; j < PARTS; j++) {
        covariance[i * PARTS + j] += gain[i] * gain[j] * curvature;
      }
    }
  }

  private void merge(
      double share, double pull, double curvature, double jumpPull, double jumpCurvature) {
    double[] jump = new double[PARTS];
    jump[LASTING] = Dynamics.JUMP_VARIANCE * dynamics.lastingShare;
    jump[SLOW] = Dynamics.JUMP_VARIANCE - jump[LASTING];
    double[] jumpGain = new double[PARTS];
    double[] apart = new double[PARTS];
    for (int i = 0; i < PARTS; i++) {
      jumpGain[i] = gain[i] + jump[i];
      apart[i] = jumpGain[i] * jumpPull - gain[i] * pull;
    }
    absorb(pull, (1 - share) * curvature);
    for (int i = 0; i < PARTS; i++) {
      mean[i] += share * apart[i];
      widen(i, share * jump[i]);
      for (int j = 0; j < PARTS; j++) {
        covariance[i * PARTS + j] +=
            share * (jumpGain[i] * jumpGain[j] * jumpCurvature + (1 - share) * apart[i] * apart[j]);
      }
    }
  }

  private void revert(int part, double sd, double timeConstants) {
    double variance = covariance[part * PARTS + part];
    if (sd > 0 || variance > 0) {
      // What has all but faded is cleared, because subnormal numbers are very slow.
      double kept = sd == 0 && variance < 1e-20 ? 0 : Math.exp(-timeConstants);
      scale(part, kept);
      widen(part, sd * sd * (1 - kept * kept));
    }
  }

  private void scale(int part, double factor) {
    mean[part] *= factor;
    for (int other = 0; other < PARTS; other++) {
      covariance[part * PARTS + other] *= factor;
      covariance[other * PARTS + part] *= factor;
    }
  }

  Saved save() {
    return new Saved()
        .put("dynamics", dynamics.values)
        .put("mean", mean)
        .put("covariance", covariance)
        .put("jump_chance", jumpChance);
  }

  static KalmanParticle restore(Saved saved) {
    KalmanParticle track = new KalmanParticle(new Dynamics(saved.numbers("dynamics")), 0, 0);
    saved.numbers("mean", track.mean);
    saved.numbers("covariance", track.covariance);
    track.jumpChance = saved.number("jump_chance");
    return track;
  }
}
