package dev.gemel.inference.internal.degradation;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.random.RandomStream;
import java.util.List;
import java.util.function.ToDoubleFunction;
import org.apache.commons.math3.util.FastMath;

/**
 * How a fleet wears, under one vector of parameters.
 *
 * <p>A reading's share {@code u} of the way to failure grows at a machine's own rate times {@code
 * (1 + k u)^p}, which covers straight, exponential and Paris-law growth. So the damage {@code y},
 * the integral of {@code du / (1 + k u)^p} scaled to be 1 at failure, is a Wiener process with
 * drift (Whitmore and Schenkelberg, 1997). Two harmonics in it take up a shape that the power
 * misses. The drift differs between machines and wanders. Given the parameters, a {@link
 * DamageFilter} follows a machine.
 */
public final class WearModel {
  private static final double OUTLIER_SHARE = 0.002;

  /** An outlier is anywhere within about this share of the way to failure. */
  private static final double OUTLIER_SD = 0.5;

  private static final int MAX_ATTEMPTS = 50;

  /**
   * The model's own variance counts as much as so many lives, when the fleet's record is weighed.
   */
  private static final double PRIOR_LIVES = 5;

  /** A stretch of another life is like the way ahead if it is within this factor of its length. */
  private static final double ALIKE = 1.3;

  /** A reading as a damage, and the damage for a unit of the reading's share there. */
  private record Damage(double value, double slope) {}

  private final WearScale scale;
  private final double k;
  private final double exponent;
  private final double whole;

  private final DamageFilter.Growth growth;
  private final double noise;
  private final double second;
  private final double third;

  WearModel(WearScale scale, double[] parameters) {
    this.scale = scale;
    k = Math.exp(parameters[1]);
    // The first parameter is the log of how much faster it grows at failure than when new.
    exponent = 1 - parameters[0] / Math.log1p(k);
    whole = integral(Math.log1p(k));
    // The spreads are shares of the mean drift or of a life, and so is the memory.
    double rate = Math.exp(parameters[2]) / scale.life();
    growth =
        new DamageFilter.Growth(
            rate,
            rate * Math.exp(parameters[3]),
            rate * Math.exp(parameters[5]),
            Math.exp(parameters[9]) / rate,
            rate * Math.exp(2 * parameters[4]));
    noise = Math.exp(parameters[6]);
    second = 0.45 * Math.tanh(parameters[7] / 0.45);
    third = 0.45 * Math.tanh(parameters[8] / 0.45);
  }

  private double integral(double log) {
    return (Math.abs(exponent) < 1e-9 ? log : Math.expm1(exponent * log) / exponent) / k;
  }

  /** Below a share of 0 it goes on in a straight line. The harmonics are 0 at both ends. */
  private Damage damage(double reading) {
    double share = scale.share(reading);
    double log = share <= 0 ? 0 : Math.log1p(k * share);
    double power = (share <= 0 ? share : integral(log)) / whole;
    double sine = FastMath.sin(Math.PI * power);
    double cosine = FastMath.cos(Math.PI * power);
    return new Damage(
        power + sine * (second * cosine + third * (1 - 4 * sine * sine / 3)) / Math.PI,
        FastMath.exp((exponent - 1) * log)
            / whole
            * (1
                + second * (2 * cosine * cosine - 1)
                + third * cosine * (4 * cosine * cosine - 3)));
  }

  double logLikelihood(WearPath path) {
    return filter(path, new DamageFilter(growth));
  }

  /**
   * Returns the log likelihood. The first reading only places the damage, since the machine's age
   * may not be known.
   */
  private double filter(WearPath path, DamageFilter belief) {
    double logLikelihood = 0;
    boolean lost = true;
    for (int i = 0; i < path.size(); i++) {
      Damage read = damage(path.values()[i]);
      double damage = read.value;
      double slope = read.slope;
      double variance = slope * slope * noise * noise / path.counts()[i];
      if (i > 0) {
        belief.predict(path.ages()[i] - path.ages()[i - 1]);
      }
      double error = damage - belief.y;
      double total = belief.yy + variance;
      double usual =
          (1 - OUTLIER_SHARE) * slope * Math.exp(-error * error / (2 * total)) / Math.sqrt(total);
      double outlying = OUTLIER_SHARE / OUTLIER_SD;
      logLikelihood += i == 0 ? 0 : Math.log(usual + outlying);
      if (i > 0 && usual >= outlying) {
        belief.update(error, total);
        lost = false;
      } else if (lost) {
        // Two strange readings in a row are a jump in the damage.
        belief.place(damage, variance);
      } else {
        lost = true;
      }
    }
    return logLikelihood;
  }

  /** The life of a machine that reads {@code fresh} when new. */
  Distribution life(double fresh) {
    return DamageFilter.life(growth, Math.max(0.05, 1 - damage(fresh).value));
  }

  /**
   * The factor by which the fleet's record corrects the variance of a forecast over the rest of a
   * path's way. Steps from one reading to the next decide the parameters, and can mislead about
   * long stretches. So each life is forecast over a like stretch before its last reading.
   */
  double inflation(WearPath ahead, List<WearPath> lives) {
    double way = 1 - damage(ahead.last()).value;
    double squares = PRIOR_LIVES;
    double count = PRIOR_LIVES;
    for (WearPath life : lives) {
      Damage end = damage(life.last());
      int from = life.size() - 2;
      while (from > 0 && end.value - damage(life.values()[from]).value < way / Math.sqrt(ALIKE)) {
        from--;
      }
      if (from >= 0
          && Math.abs(Math.log((end.value - damage(life.values()[from]).value) / way))
              < Math.log(ALIKE)) {
        DamageFilter belief = new DamageFilter(growth);
        filter(life.first(from + 1), belief);
        belief.predict(life.lastAge() - life.ages()[from]);
        squares +=
            Math.min(
                16,
                Math.pow(end.value - belief.y, 2) / (belief.yy + Math.pow(end.slope * noise, 2)));
        count++;
      }
    }
    return squares / count;
  }

  /**
   * What is left of a machine's life at some age, under one draw of its damage and drift. The draw
   * is conditional on its not having failed since the last reading.
   */
  ToDoubleFunction<RandomStream> remaining(
      WearPath path, double age, double inflation, RandomStream random) {
    if (scale.share(path.last()) >= 1) {
      return any -> 0;
    }
    DamageFilter belief = new DamageFilter(growth);
    filter(path, belief);
    double elapsed = Math.max(0, age - path.lastAge());
    Distribution passage = belief.passage(inflation, random);
    for (int i = 0; i < MAX_ATTEMPTS && -random.exponential() > passage.logSurvival(elapsed); i++) {
      passage = belief.passage(inflation, random);
    }
    Distribution drawn = passage;
    return chance -> drawn.sampleRemaining(elapsed, chance);
  }
}
