package dev.gemel.inference.internal.learn;

import dev.gemel.des.distribution.Distribution;
import dev.gemel.des.distribution.Exponential;
import dev.gemel.des.distribution.Gamma;
import dev.gemel.des.internal.state.Stateful;
import dev.gemel.des.internal.state.Stored;
import dev.gemel.des.random.RandomStream;
import dev.gemel.inference.smc.Weights;
import java.util.Arrays;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.numbers.gamma.LogBeta;

/**
 * Learns the gamma shape of the gaps between arrivals: 1 for Poisson, more for regular arrivals,
 * less for bursts. The share of one gap in the sum of two is beta(shape, shape) whatever the rate,
 * so this does not depend on the pattern or the drift. The posterior is on a grid, from two
 * sufficient statistics. Counts show bursts too, by how unequal two in a row are.
 */
final class GapShapeLearner extends Stateful<GapShapeLearner> {
  private static final double[] SHAPES =
      IntStream.rangeClosed(-16, 24).mapToDouble(i -> Math.pow(2, i / 2.0)).toArray();
  private static final double[] LOG_BETAS =
      Arrays.stream(SHAPES).map(k -> LogBeta.value(k, k)).toArray();

  /** Poisson has about nine tenths of the prior. */
  private static final double LOG_ODDS_OF_POISSON = Math.log(9.0 * SHAPES.length);

  private static final double FORGETTING_FACTOR = 0.999;

  @Stored private double pairs;
  @Stored private double logProducts;
  @Stored private double firstGap = Double.NaN;

  /** How many pairs of counts there were, and the sum of their squared Pearson residuals. */
  @Stored(optional = true)
  private double countPairs;

  @Stored(optional = true)
  private double squares;

  /** The first of a pair, if {@code firstSeconds} is above 0. */
  @Stored(optional = true)
  private double firstCount;

  @Stored(optional = true)
  private double firstSeconds;

  /**
   * Adds a count over so short a time that the rate hardly moves. Given the sum of two, Poisson
   * counts are binomial, and gamma gaps divide that variance by their shape.
   */
  void addCount(double count, double seconds) {
    double sum = firstCount + count;
    if (firstSeconds > 0 && sum > 0) {
      double share = seconds / (firstSeconds + seconds);
      countPairs = FORGETTING_FACTOR * countPairs + 1;
      squares =
          FORGETTING_FACTOR * squares
              + Math.pow(count - share * sum, 2) / (sum * share * (1 - share));
    }
    firstCount = count;
    firstSeconds = firstSeconds > 0 ? 0 : seconds;
  }

  void add(double gap, double resolution) {
    double second = Math.max(gap, resolution / 4);
    double first = firstGap;
    firstGap = Double.isNaN(first) ? second : Double.NaN;
    // Rounding would distort a pair that spans only a few ticks of the clock.
    if (first + second >= 10 * resolution) {
      pairs = FORGETTING_FACTOR * pairs + 1;
      logProducts =
          FORGETTING_FACTOR * logProducts
              + Math.log(Math.max(1e-3, first * second / Math.pow(first + second, 2)));
    }
  }

  private Weights posterior() {
    double[] logs = new double[SHAPES.length];
    Arrays.setAll(
        logs,
        i ->
            (SHAPES[i] - 1) * logProducts
                - pairs * LOG_BETAS[i]
                + logQuasiLikelihood(Math.min(1, SHAPES[i]))
                + (SHAPES[i] == 1 ? LOG_ODDS_OF_POISSON : 0));
    return Weights.ofLogs(logs);
  }

  /** Counts are no evidence of regular gaps, since a ramp or rounding would hide those. */
  private double logQuasiLikelihood(double shape) {
    return (countPairs * Math.log(shape) - shape * squares) / 2;
  }

  double likeliest() {
    return SHAPES[posterior().heaviest()];
  }

  /**
   * Arrivals at these rates, with the gaps that were learned.
   *
   * @param certain whether to take the likeliest shape alone
   */
  Posterior<TimeScaledDurations> at(
      Posterior<double[]> rates, RateLearner.Gaps family, boolean certain, long arrivals) {
    Weights shapes = posterior();
    int likeliest = shapes.heaviest();
    boolean fixed = certain || family == RateLearner.Gaps.EXPONENTIAL;
    return Posterior.of(
        family != RateLearner.Gaps.GAMMA && SHAPES[likeliest] == 1 ? "exponential" : "gamma",
        arrivals,
        horizon -> {
          Function<RandomStream, double[]> paths = rates.sampler(horizon);
          return random -> {
            double[] path = paths.apply(random);
            return new TimeScaledDurations(gaps(fixed ? likeliest : shapes.pick(random)), path);
          };
        },
        horizon -> new TimeScaledDurations(gaps(likeliest), rates.estimate(horizon)));
  }

  /** Gaps of mean 1. */
  private static Distribution gaps(int index) {
    return SHAPES[index] == 1 ? new Exponential(1) : new Gamma(SHAPES[index], 1);
  }
}
