package dev.gemel.inference.internal.degradation;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Lognormal;
import dev.gemel.des.random.RandomStream;
import java.util.function.ToDoubleFunction;

/**
 * How a fleet wears, under one vector of parameters.
 *
 * <p>A reading's share {@code u} of the way to failure grows at a machine's own rate times {@code
 * (1 + k u)^p}, which covers straight, exponential and Paris-law growth. So the damage {@code y},
 * the integral of {@code du / (1 + k u)^p} scaled to be 1 at failure, is a Wiener process with
 * drift (Whitmore and Schenkelberg, 1997). The drift differs between machines and wanders. Given
 * the parameters, a Kalman filter follows a machine's damage and drift.
 */
public final class WearModel {
  private static final double OUTLIER_SHARE = 0.002;

  /** An outlier is anywhere within about this share of the way to failure. */
  private static final double OUTLIER_SD = 0.5;

  private static final int MAX_ATTEMPTS = 50;

  private final WearScale scale;
  private final double k;
  private final double exponent;
  private final double whole;

  /** The fleet's mean drift for each second. The next three are shares of a life, or of that. */
  private final double rate;

  private final double spread;
  private final double diffusion;
  private final double wander;
  private final double noise;

  /** A normal belief about a machine's damage and drift. */
  private static final class Belief {
    double damage;
    double drift;
    double damageVariance;
    double covariance;
    double driftVariance;
    double logLikelihood;
  }

  WearModel(WearScale scale, double[] parameters) {
    this.scale = scale;
    k = Math.exp(parameters[1]);
    // The first parameter is the log of how much faster it grows at failure than when new.
    exponent = 1 - parameters[0] / Math.log1p(k);
    whole = integral(Math.log1p(k));
    rate = Math.exp(parameters[2]) / scale.life();
    spread = Math.exp(parameters[3]);
    diffusion = Math.exp(parameters[4]);
    wander = Math.exp(parameters[5]);
    noise = Math.exp(parameters[6]);
  }

  private double integral(double log) {
    return (Math.abs(exponent) < 1e-9 ? log : Math.expm1(exponent * log) / exponent) / k;
  }

  /** Below 0 it goes on in a straight line. */
  private double damage(double share) {
    return (share <= 0 ? share : integral(Math.log1p(k * share))) / whole;
  }

  double logLikelihood(WearPath path) {
    return filter(path).logLikelihood;
  }

  /** The first reading only places the damage, since the machine's age may not be known. */
  private Belief filter(WearPath path) {
    Belief belief = new Belief();
    belief.drift = rate;
    belief.driftVariance = Math.pow(spread * rate, 2);
    boolean lost = true;
    for (int i = 0; i < path.size(); i++) {
      double share = scale.share(path.values()[i]);
      double log = share <= 0 ? 0 : Math.log1p(k * share);
      double damage = (share <= 0 ? share : integral(log)) / whole;
      double slope = Math.exp((exponent - 1) * log) / whole;
      double variance = slope * slope * noise * noise / path.counts()[i];
      if (i > 0) {
        predict(belief, path.ages()[i] - path.ages()[i - 1]);
      }
      double error = damage - belief.damage;
      double total = belief.damageVariance + variance;
      double usual =
          (1 - OUTLIER_SHARE) * slope * Math.exp(-error * error / (2 * total)) / Math.sqrt(total);
      double outlying = OUTLIER_SHARE / OUTLIER_SD;
      belief.logLikelihood += i == 0 ? 0 : Math.log(usual + outlying);
      if (i > 0 && usual >= outlying) {
        update(belief, error, total);
        lost = false;
      } else if (lost) {
        // Two strange readings in a row are a jump in the damage.
        belief.damage = damage;
        belief.damageVariance = variance;
        belief.covariance = 0;
      } else {
        lost = true;
      }
    }
    return belief;
  }

  private void predict(Belief it, double seconds) {
    double walk = wander * wander * rate * rate * rate * seconds;
    it.damage += it.drift * seconds;
    it.damageVariance +=
        seconds
            * (2 * it.covariance
                + seconds * (it.driftVariance + walk / 3)
                + diffusion * diffusion * rate);
    it.covariance += seconds * (it.driftVariance + walk / 2);
    it.driftVariance += walk;
  }

  private static void update(Belief it, double error, double total) {
    it.damage += it.damageVariance / total * error;
    it.drift += it.covariance / total * error;
    it.driftVariance -= it.covariance * it.covariance / total;
    it.covariance *= 1 - it.damageVariance / total;
    it.damageVariance *= 1 - it.damageVariance / total;
  }

  /** The life of a machine that reads {@code fresh} when new. */
  Distribution life(double fresh) {
    double way = Math.max(0.05, 1 - damage(scale.share(fresh)));
    double variance = spread * spread + diffusion * diffusion / way + wander * wander * way / 3;
    return new Lognormal(
        Math.log(way / rate) + Math.log1p(spread * spread) / 2, Math.sqrt(Math.log1p(variance)));
  }

  /**
   * What is left of a machine's life at some age, under one draw of its damage and drift. The draw
   * is conditional on its not having failed since the last reading.
   */
  ToDoubleFunction<RandomStream> remaining(WearPath path, double age, RandomStream random) {
    if (scale.share(path.last()) >= 1) {
      return any -> 0;
    }
    Belief belief = filter(path);
    double elapsed = Math.max(0, age - path.lastAge());
    Distribution passage = passage(belief, random);
    for (int i = 0; i < MAX_ATTEMPTS && -random.exponential() > passage.logSurvival(elapsed); i++) {
      passage = passage(belief, random);
    }
    Distribution drawn = passage;
    return chance -> drawn.sampleRemaining(elapsed, chance);
  }

  /** The drift is drawn as a lognormal with the filter's moments, so that it is never negative. */
  private Distribution passage(Belief belief, RandomStream random) {
    double mean = Math.max(belief.drift, 0.01 * rate);
    double sd = Math.sqrt(Math.max(belief.driftVariance, 1e-12 * mean * mean));
    double score = random.normal();
    Lognormal drifts = Lognormal.withMean(mean, sd);
    double drift = Math.exp(drifts.mu() + drifts.sigma() * score);
    double shared = belief.covariance / sd;
    double damage =
        belief.damage
            + shared * score
            + Math.sqrt(Math.max(0, belief.damageVariance - shared * shared)) * random.normal();
    double time = Math.max(1e-4, 1 - damage) / drift;
    double variance =
        (diffusion * diffusion * rate / time + wander * wander * Math.pow(rate, 3) * time / 3)
            / (drift * drift);
    return Lognormal.withMean(time, time * Math.sqrt(Math.max(1e-12, Math.min(100, variance))));
  }
}
